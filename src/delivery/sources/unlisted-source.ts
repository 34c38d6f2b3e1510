import type { Size } from '../../core/helpers/size.js';
import type { ManifestImage, Variant } from '../../core/manifest/manifest.js';
import { SIZE_HEADER, sizeInHeader } from '../../core/manifest/unlisted.js';
import { deviceScale } from '../page/device-scale.js';
import { naturalSize } from './open-image.js';
import { UNIT, type Picture, type Source } from './source.js';

/** A picture of unknown shape that must fill a height is taken to be this wide, so that one request nearly always does. */
const WIDEST_USUAL_SHAPE = 16 / 9;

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

/** On plain http a browser gives no timings, and the server is asked for the headers again. */
async function sizeFromHandler({ base, variant }: Picture): Promise<Size | undefined> {
  noteTimings(timings.takeRecords());
  const known = base ?? toldSizes.get(variant.url);
  if (known) return known;
  const response = await fetch(variant.url, { method: 'HEAD' }).catch(() => undefined);
  return sizeInHeader(response?.headers.get(SIZE_HEADER));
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
      const picture = await variants.load(variant, { width: variant.width, height: 1 }, options);
      const size = naturalSize(picture.node as HTMLImageElement);
      const told = image.unlisted!.isFromHandler ? await sizeFromHandler(picture) : undefined;
      fullWidth = told?.width ?? (size.width < picture.variant.width * 0.99 ? size.width : fullWidth);
      source.base ??= told ?? size;
      return { ...picture, variant: { url: picture.variant.url, ...size } };
    },
  };
  return source;
}
