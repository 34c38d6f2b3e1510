import { toRequestUrl } from '../../../core/protocol/request-url.js';
import { packReaderFor } from '../batches/wall.js';
import { deferred, loadDeferred } from '../load-deferred.js';
import { workerLink } from '../worker/worker-link.js';
import { loadDirectly } from './load-directly.js';
import { openImage } from './open-image.js';
import type { LoadOptions, Picture, WantedFile } from './source.js';
import { unreachable } from './unreachable.js';

/** An app's own worker may have kept our first script and not the rest. It can still be asked by URL. */
async function fromWorker(file: WantedFile, options: LoadOptions): Promise<Picture | undefined> {
  const code = await loadDeferred();
  if (code) return code.throughWorker(file, options);
  const node = await openImage(toRequestUrl(file.url, file.need) + file.fragment, options);
  return { node, variant: file.variant, from: 'cache' };
}

async function tryOnce(file: WantedFile, options: LoadOptions): Promise<Picture | undefined> {
  const picture = await (file.image && workerLink.isUp
    ? fromWorker(file, options)
    : (await packReaderFor(file.variant))?.fromPacks(file, options));
  // Recovery asks for the file too, and also learns why it fails.
  return picture ?? (options.hasFailed && deferred ? undefined : loadDirectly(file, file.variant, options));
}

/** Every kind of source gets its files here: from the worker, from a pack or from their own URL, and else by recovery. */
export async function loadFile(file: WantedFile, options: LoadOptions): Promise<Picture> {
  const picture = await tryOnce(file, options).catch(() => undefined);
  if (picture) return picture;
  options.signal?.throwIfAborted();
  const code = await loadDeferred();
  if (!code) throw unreachable(file.variant.url);
  return code.recover(file, options);
}
