import { MIN_BATCH } from '../../../core/head-start.js';
import { page } from '../page/page.js';
import { askWorker } from '../worker/ask-worker.js';

/** More than a screen can show. */
const MAX_IMAGES = 1024;
/** What has not been asked for by then is out of view. */
const HELD_MS = 3000;

const expected = new Set<string>();
const answers = new Set<Promise<[variantUrl: string, dataUrl: string][] | undefined>>();

function askForStored(): void {
  const urls = [...expected].slice(0, MAX_IMAGES);
  expected.clear();
  if (urls.length < MIN_BATCH || page.settings.batch === false) return;
  const answer = askWorker('stored', urls, { patience: HELD_MS });
  answers.add(answer);
  void answer.then(() => setTimeout(() => answers.delete(answer), HELD_MS));
}

/** An element is about to need this image. The worker sends what it has stored while the page reads the manifest and lays out. */
export function expect(url: string): void {
  if (!expected.size) queueMicrotask(askForStored);
  expected.add(url);
}

/** `data:` URLs of files that the worker had stored, by variant URL. */
export async function readAhead(): Promise<Map<string, string>> {
  return new Map((await Promise.all(answers)).flatMap((stored) => stored ?? []));
}

page.events.addEventListener('cleared', () => answers.clear());
