import type { Size } from '../../../core/helpers/size.js';
import type { ManifestImage, Variant } from '../../../core/manifest/manifest.js';
import { SIZE_HEADER, sizeInHeader, WIDEST_USUAL_SHAPE } from '../../../core/manifest/unlisted.js';
import { browserAccept } from '../../net/image-accept.js';
import { deviceScale } from '../page/device-scale.js';
import { nextAttempt } from '../page/page.js';
import { unreachable } from './network-failure.js';
import { naturalSize } from './open-image.js';
import { UNIT, type LoadOptions, type Picture, type Source } from './source.js';

const MAX_TRIES = 8;

/** By variant URL. An image that the browser has in memory gets no new timing. */
const toldSizes = new Map<string, Size>();

function noteTimings(entries: PerformanceEntry[]): void {
  for (const { name, serverTiming } of entries as PerformanceResourceTiming[]) {
    const timing = serverTiming?.find((each) => each.name === 'mri');
    const size = sizeInHeader(timing && `mri;desc=${timing.description}`);
    if (size) toldSizes.set(name, size);
  }
}
const timings = new PerformanceObserver((list) => noteTimings(list.getEntries()));
timings.observe({ type: 'resource' });

/** With the format that an `<img>` gets, so that the server makes no second file. */
const askForHeaders = async (url: string): Promise<Response | undefined> =>
  fetch(url, {
    method: 'HEAD',
    headers: { accept: await browserAccept() },
  }).catch(() => undefined);

/** On plain http a browser gives no timings, and the server is asked for the headers again. */
async function sizeFromHandler({ base, variant }: Picture): Promise<Size | undefined> {
  noteTimings(timings.takeRecords());
  const known = base ?? toldSizes.get(variant.url);
  if (known) return known;
  const response = await askForHeaders(variant.url);
  return sizeInHeader(response?.headers.get(SIZE_HEADER));
}

/** An `<img>` does not say why it failed. A busy handler is asked again when it says, and for no other file meanwhile. */
async function loadPatiently(variants: Source, variant: Variant, options: LoadOptions): Promise<Picture> {
  for (let tries = 1; ; tries++) {
    try {
      const attempt = tries > 1 ? nextAttempt() : options.attempt;
      return await variants.load(variant, { width: variant.width, height: 1 }, { ...options, attempt });
    } catch (error) {
      options.signal?.throwIfAborted();
      const response = await askForHeaders(variant.url);
      if (!response) throw unreachable(variant.url);
      const mayWork = response.status === 503 ? tries < MAX_TRIES : response.ok && tries < 3;
      if (!mayWork) throw error;
      await new Promise((resolve) => setTimeout(resolve, Number(response.headers.get('retry-after')) * 1000 * tries));
    }
  }
}

/** A picture whose size is learned from its first file. `variants` delivers the files, as it does for a listed picture. */
export function unlistedSource(variants: Source, image: ManifestImage, host: Element): Source {
  /** The master's width, once that is known. No server enlarges a picture. */
  let fullWidth = Infinity;

  /** Until the base size is known, a need stands for a density. */
  function firstWidth(need: Size, box: Size): number {
    const fillsHeight = !box.width || getComputedStyle(host).objectFit === 'cover';
    const width = Math.max(box.width, fillsHeight ? box.height * WIDEST_USUAL_SHAPE : 0);
    return width ? (width * need.width) / UNIT.width : innerWidth * deviceScale();
  }

  const source: Source & { base?: Size } = {
    pick(need, shown, box): Variant {
      const width = Math.min(source.base ? need.width : firstWidth(need, box), fullWidth);
      return shown && shown.width >= width * 0.99 ? shown : variants.pick({ width, height: 1 }, undefined, box);
    },
    async load(variant, _need, options) {
      const { isFromHandler } = image.unlisted!;
      const picture = await (isFromHandler
        ? loadPatiently(variants, variant, options)
        : variants.load(variant, { width: variant.width, height: 1 }, options));
      const size = naturalSize(picture.node as HTMLImageElement);
      const told = isFromHandler ? await sizeFromHandler(picture) : undefined;
      fullWidth = told?.width ?? (size.width < picture.variant.width * 0.99 ? size.width : fullWidth);
      source.base ??= told ?? size;
      return { ...picture, variant: { url: picture.variant.url, ...size } };
    },
  };
  return source;
}
