import { batch } from '../../../core/helpers/batch.js';
import type { Variant } from '../../../core/manifest/manifest.js';
import type { Inline, Provenance } from '../../../core/protocol/protocol.js';
import type { Size } from '../../../core/helpers/size.js';
import { toDataUrl } from '../../net/data-url.js';
import { MIN_BATCH } from '../../../core/head-start.js';
import { allowsDataUrls } from '../sources/allows-data-urls.js';
import { rememberShown, shownBefore } from '../worker/shown.js';
import { workerLink } from '../worker/worker-link.js';
import { fromNetwork } from './from-network.js';
import { fromWorker } from './from-worker.js';
import { readAhead } from './read-ahead.js';

type Item = [url: string, need: Size, variant: Variant];
type Answer = Promise<Inline | undefined> | Inline | undefined;

const toInline = (variant: Variant, body: Uint8Array, from: Provenance): Inline => ({
  variant,
  from,
  dataUrl: toDataUrl(body, 'image/' + (variant.format === 'svg' ? 'svg+xml' : variant.format)),
});

async function withWorker(items: Item[]): Promise<Answer[]> {
  const stored = await readAhead();
  // Only a build gives lengths, and only its files are sure to stay the same.
  const storedAs = (variant: Variant): string | undefined => (variant.bytes ? stored.get(variant.url) : undefined);
  const missing = items.filter(([, , variant]) => !storedAs(variant));
  const answers = fromWorker(missing.map(([url, need]) => [url, need]));
  return items.map(([, , variant]) => {
    const dataUrl = storedAs(variant);
    return dataUrl ? { variant, from: 'cache', dataUrl } : answers.shift();
  });
}

async function withoutWorker(items: Item[]): Promise<Answer[]> {
  const readings = await fromNetwork(items.map(([, , variant]) => variant).filter(({ pack }) => pack));
  return items.map(async ([url, , variant]) => {
    const file = await readings.get(variant.url);
    if (!file) return undefined;
    rememberShown({ url, variant, body: file.body, policy: file.policy });
    return toInline(variant, file.body, file.from);
  });
}

const fetchTogether = batch<Item, Inline | undefined>(async (items) => {
  if (items.length < MIN_BATCH || !(await allowsDataUrls())) return [];
  return workerLink.isUp ? withWorker(items) : withoutWorker(items);
});

/**
 * A small variant as a `data:` URL, fetched together with the others needed now: a request costs far more than an
 * icon's bytes. Undefined where it has to be fetched by itself. Rejects if the server has no such file.
 */
export function fetchInline(url: string, need: Size, variant: Variant): Answer {
  const shown = shownBefore(url, variant.url);
  if (shown) return shown.body && toInline(variant, shown.body, 'cache');
  return workerLink.isUp || variant.pack ? fetchTogether([url, need, variant]) : undefined;
}
