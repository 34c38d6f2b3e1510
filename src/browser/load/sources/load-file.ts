import { packReaderFor } from '../batches/wall.js';
import { deferred, loadDeferred } from '../load-deferred.js';
import { workerLink } from '../worker/worker-link.js';
import { loadDirectly } from './load-directly.js';
import type { LoadOptions, Picture, WantedFile } from './source.js';
import { unreachable } from './unreachable.js';

async function tryOnce(file: WantedFile, options: LoadOptions): Promise<Picture | undefined> {
  const picture = await (file.image && workerLink.isUp
    ? (await loadDeferred())?.throughWorker(file, options)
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
