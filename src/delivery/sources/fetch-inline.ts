import { batch } from '../../core/batch.js';
import type { Variant } from '../../core/manifest.js';
import type { Inline } from '../../core/protocol.js';
import type { Size } from '../../core/size.js';
import { toDataUrl } from '../../net/data-url.js';
import { MIN_BATCH, readPacked } from '../../net/pack-reader.js';
import { askWorker } from '../worker/ask-worker.js';
import { rememberShown, shownBefore } from '../worker/shown.js';
import { workerLink } from '../worker/worker-link.js';
import { openImage } from './open-image.js';

type Item = [url: string, need: Size, variant: Variant];
type Answer = Promise<Inline | undefined>;

let allowsDataUrls: Promise<unknown> | undefined;

function fromWorker(items: Item[]): Answer[] {
  const resolvers: ((inline?: Inline) => void)[] = [];
  const answers = items.map((): Answer => new Promise((resolve) => resolvers.push(resolve)));
  let due = items.length;
  const more = (finished: [number, Inline?][]): boolean => {
    for (const [index, inline] of finished) resolvers[index]!(inline);
    due -= finished.length;
    return due > 0;
  };
  void askWorker(
    'inline',
    items.map(([url, need]) => [url, need]),
    { more },
  ).then(() => resolvers.forEach((resolve) => resolve()));
  return answers;
}

const fromPack = (variant: Variant, body: Uint8Array): Inline => ({
  variant,
  from: 'pack',
  dataUrl: toDataUrl(body, 'image/' + (variant.format === 'svg' ? 'svg+xml' : variant.format)),
});

const fetchTogether = batch<Item, Inline | undefined>(async (items) => {
  if (items.length < MIN_BATCH) return [];
  // A content security policy may forbid `data:` images, and there is no way to ask but to try one.
  allowsDataUrls ??= openImage(
    'data:image/gif;base64,R0lGODlhAQABAIAAAAAAAAAAACH5BAEAAAAALAAAAAABAAEAAAICRAEAOw==',
  ).catch(() => false);
  if (!(await allowsDataUrls)) return [];
  if (workerLink.isUp) return fromWorker(items);
  return readPacked(items.map((item) => item[2])).map(async (reading, i) => {
    const [url, , variant] = items[i]!;
    const file = await reading;
    if (!file) return undefined;
    rememberShown({ url, variant, ...file });
    return fromPack(variant, file.body);
  });
});

/**
 * A small variant as a `data:` URL, fetched together with the others needed now: a request costs far more than an
 * icon's bytes. Undefined where it has to be fetched by itself.
 */
export function fetchInline(url: string, need: Size, variant: Variant): Answer | Inline | undefined {
  const shown = shownBefore(url, variant.url);
  if (shown) return shown.body && fromPack(variant, shown.body);
  return workerLink.isUp || variant.pack ? fetchTogether([url, need, variant]) : undefined;
}
