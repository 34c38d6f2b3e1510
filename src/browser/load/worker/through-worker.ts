import { delay } from '../../../core/helpers/delay.js';
import { area, sameSize } from '../../../core/helpers/size.js';
import { MAX_ICON_SIDE } from '../../../core/limits.js';
import { toRequestUrl } from '../../../core/protocol/request-url.js';
import { rankVariants } from '../../../core/selection/resolve.js';
import { fromWorker } from '../batches/from-worker.js';
import { openInline } from '../batches/open-inline.js';
import { nextAttempt } from '../page/page.js';
import { isBusy } from '../recovery/ask-again.js';
import { naturalSize, openImage } from '../sources/open-image.js';
import type { LoadOptions, Picture, WantedFile } from '../sources/source.js';
import { askWorker } from './ask-worker.js';
import { cancellable } from './cancellable.js';

const REPORT_PATIENCE_MS = 1000;

/** A build gives the length of every small file. Any other is told by its pixels. */
const isSmall = ({ image, variant, need }: WantedFile): boolean =>
  !!variant.bytes || (!image!.immutable && area(variant.width < Infinity ? variant : need) <= MAX_ICON_SIDE ** 2);

/** A frame or a picture-in-picture window may be outside the worker's control though the page is not. */
const isControlled = ({ ownerDocument = document }: LoadOptions): boolean =>
  !!ownerDocument.defaultView?.navigator.serviceWorker?.controller;

async function byRequestUrl(file: WantedFile, options: LoadOptions, isLast?: boolean): Promise<Picture | undefined> {
  const { url, fragment = '', need, image } = file;
  const requestUrl = toRequestUrl(url, need, isLast ? nextAttempt() + 1 : options.attempt);
  const opening = openImage(requestUrl + fragment, options).catch(() => undefined);
  const node = await cancellable(requestUrl, opening, options.signal);
  if (!node && !isLast && (await askWorker('drop', requestUrl))) return byRequestUrl(file, options, true);
  if (!node) return undefined;
  // An `<img>` hides its response's headers, so the worker is asked what it sent. If it has restarted since, the
  // picture's own size tells.
  const report = await Promise.race([askWorker('report', requestUrl), delay(REPORT_PATIENCE_MS)]);
  const size = naturalSize(node);
  const variant = rankVariants(image!.variants, need).find((each) => sameSize(each, size) || each.width === Infinity);
  return { node, ...(report ?? { variant: variant ?? { url, ...size }, from: 'cache' }) };
}

/** A file of a manifest's, from the worker. Undefined where the page may do better by itself. */
export async function throughWorker(wanted: WantedFile, options: LoadOptions): Promise<Picture | undefined> {
  if (isBusy(wanted.variant.url)) return undefined;
  // The worker picks by the need alone, so that holds all that the choice depends on, and no more.
  const { width, height, cssWidth = width } = wanted.need;
  const hasDrawings = wanted.image!.variants.some(({ drawnFor }) => drawnFor);
  const file = { ...wanted, need: hasDrawings ? { width, height, cssWidth } : { width, height } };
  const inBatch = (): ReturnType<typeof fromWorker> =>
    cancellable(toRequestUrl(file.url, file.need), fromWorker([file, options.signal]), options.signal);
  const picture = isSmall(file) ? await openInline(file, options, inBatch) : undefined;
  return picture ?? (isControlled(options) ? byRequestUrl(file, options) : undefined);
}
