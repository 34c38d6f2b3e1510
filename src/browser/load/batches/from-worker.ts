import { MIN_BATCH } from '../../../core/head-start.js';
import { batch } from '../../../core/helpers/batch.js';
import type { Inline } from '../../../core/protocol/protocol.js';
import { allowsDataUrls } from '../sources/allows-data-urls.js';
import type { WantedFile } from '../sources/source.js';
import { askInline } from '../worker/ask-inline.js';
import { readAhead } from './read-ahead.js';

/** One message for all that are needed together. Each answer comes as soon as the worker has it. */
export const fromWorker = batch<[WantedFile, AbortSignal | undefined], Inline | undefined>(async (items) => {
  if (items.length < MIN_BATCH || !(await allowsDataUrls())) return [];
  const stored = await readAhead();
  const atHand = items.map(([{ variant }]): Inline | undefined => {
    // Only a build gives lengths, and only its files are sure to stay the same.
    const dataUrl = variant.bytes && stored.get(variant.url);
    return dataUrl ? { variant, from: 'cache', dataUrl } : undefined;
  });
  const asked = items.filter(([, signal], i) => !atHand[i] && !signal?.aborted);
  const answers = askInline(asked.map(([{ url, need }]) => [url, need]));
  const answerTo = new Map(asked.map((item, i) => [item, answers[i]]));
  return items.map((item, i) => atHand[i] ?? answerTo.get(item));
});
