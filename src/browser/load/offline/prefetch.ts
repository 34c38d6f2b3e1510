import { atWidth } from '../../../core/selection/ladder.js';
import { WIDEST_USUAL_SHAPE } from '../../../core/manifest/unlisted.js';
import { packOf } from '../../../core/manifest/packs.js';
import { MriError } from '../../../core/mri-error.js';
import { folderOf, urlIn } from '../../../core/protocol/names.js';
import type { Operations } from '../../../core/protocol/protocol.js';
import { fittedSize, isDrawable, scaleSize, type Size } from '../../../core/helpers/size.js';
import { unlessAborted } from '../../../core/helpers/soon.js';
import { loadAllParts } from '../manifests/load-manifest.js';
import { lookUp } from '../manifests/look-up.js';
import { deviceScale } from '../page/device-scale.js';
import { manifestUrls } from '../page/links.js';
import { absolute } from '../page/page-document.js';
import { page } from '../page/page.js';
import { isCached } from '../recovery/probes.js';
import { urlsInAppearance } from '../themes/in-appearance.js';
import { askWorker } from '../worker/ask-worker.js';
import { activeWorker, workerUnavailable } from './active-worker.js';
import { groupIn } from './group-in.js';
import type { PrefetchOptions, PrefetchProgress, PrefetchTarget } from './prefetch-options.js';

/** An abort takes effect between two batches. A batch of icons is one read from a pack. */
const BATCH_ICONS = 64;
const BATCH_FILES = 4;
const PATIENCE_MS = 120_000;

const isSize = (size: number | Size): boolean =>
  isDrawable(typeof size === 'object' ? { ...size } : { width: size, height: 1 });

/** A bundler inlines an imported icon, or has it stored with the app's code. */
const isWithApp = async (url: string): Promise<boolean> =>
  url.startsWith('data:') || (url.endsWith('.svg') && isCached(url));

async function urlsOf(target: PrefetchTarget): Promise<string[]> {
  if (typeof target === 'string' || Array.isArray(target)) return [target as string | string[]].flat().map(absolute);
  const { manifest } = (target ?? {}) as { manifest?: string };
  if (!manifest) throw new MriError('bad-option', 'prefetch() takes a URL, a list of URLs or { manifest: url }.');
  const root = absolute(manifest);
  if (!manifestUrls().includes(root)) page.settings.manifests = [...(page.settings.manifests ?? []), root];
  return (await loadAllParts(root)).flatMap((part) => part.names()).map((name) => urlIn(folderOf(root), name));
}

/** A new worker may take this one's place meanwhile. */
async function pin(worker: ServiceWorker, batch: Operations['pin']['input']): Promise<Operations['pin']['output']> {
  const results = await askWorker('pin', batch, { worker, patience: PATIENCE_MS });
  if (results) return results;
  if (worker.state !== 'redundant') throw workerUnavailable();
  return pin(await activeWorker(), batch);
}

export async function prefetch(target: PrefetchTarget, options: PrefetchOptions): Promise<PrefetchProgress> {
  const { sizes, objectFit = 'fill', scale = deviceScale(), onProgress, signal } = options;
  const group = groupIn(options);
  const scales = [scale].flat();
  if (![...scales, ...(sizes ?? [])].every(isSize)) {
    throw new MriError(
      'bad-option',
      'prefetch(): "sizes" and "scale" must hold numbers above zero, such as sizes: [32].',
    );
  }
  const appearances = [options.appearance].flat().map((each) => urlsInAppearance(each));
  signal?.throwIfAborted();
  const urls = await urlsOf(target);
  const [worker, images] = await Promise.all([activeWorker(), Promise.all(urls.map((url) => lookUp(url)))]);

  const failed: { url: string; reason: string }[] = [];
  let needless = 0;
  const icons: Operations['pin']['input'] = [];
  const files: typeof icons = [];
  for (const [i, url] of urls.entries()) {
    const image = images[i];
    if (!image) {
      if (await isWithApp(url)) needless++;
      else failed.push({ url, reason: 'No manifest of this page lists it.' });
      continue;
    }
    const queue = image.variants[0] && packOf(image.variants[0]) ? icons : files;
    const shape = image.unlisted ? { width: WIDEST_USUAL_SHAPE, height: 1 } : image;
    const fit = image.unlisted && objectFit !== 'cover' ? 'fill' : objectFit;
    const boxes = (sizes ?? [image]).map((size) =>
      typeof size === 'number' ? atWidth(image, size) : fittedSize(shape, size, fit),
    );
    const needs = boxes.flatMap((box) => scales.map((each) => ({ ...scaleSize(box, each), cssWidth: box.width })));
    for (const each of new Set(appearances.map((urlOf) => urlOf(url, image)))) {
      for (const need of needs) queue.push([each, need, group]);
    }
  }

  const total = needless + failed.length + icons.length + files.length;
  let bytes = 0;
  const progress = (): PrefetchProgress => ({
    total,
    done: total - icons.length - files.length,
    bytes,
    failed: [...failed],
  });
  onProgress?.(progress());
  while (icons.length + files.length) {
    signal?.throwIfAborted();
    const batch = icons.length ? icons.splice(0, BATCH_ICONS) : files.splice(0, BATCH_FILES);
    const results = await unlessAborted(pin(worker, batch), signal);
    results.forEach((result, i) => {
      if (typeof result === 'number') bytes += result;
      else failed.push({ url: batch[i]![0], reason: result });
    });
    onProgress?.(progress());
  }
  return progress();
}
