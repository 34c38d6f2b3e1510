import type { Size } from '../../../core/helpers/size.js';
import { whenReady, type Soon } from '../../../core/helpers/soon.js';
import type { AnyImage, MultiResolutionImage } from '../multi-resolution/multi-resolution-image.js';
import { sizeOf, toImageData, type Bitmap } from '../pixels/bitmap.js';
import { Raster } from './raster.js';
import { RenderedImage } from './rendered-image.js';
import { WritableImage } from './writable-image.js';

/** As in Java, `fast` replicates and `smooth` averages areas. */
export type ScaleMethod = 'replicate' | 'area-averaging' | 'fast' | 'smooth';

/** The source pixels that make one destination pixel on one axis, with their weights. */
type Taps = (index: number, from: number, to: number) => [pixel: number, weight: number][];

const nearest: Taps = (index, from, to) => [[Math.floor(((2 * index + 1) * from) / (2 * to)), 1]];

const covered: Taps = (index, from, to) => {
  const taps: [number, number][] = [];
  for (let pixel = Math.floor((index * from) / to); pixel * to < (index + 1) * from; pixel++) {
    taps.push([pixel, (Math.min((pixel + 1) * to, (index + 1) * from) - Math.max(pixel * to, index * from)) / from]);
  }
  return taps;
};

const METHODS: Record<ScaleMethod, Taps> = {
  replicate: nearest,
  fast: nearest,
  'area-averaging': covered,
  smooth: covered,
};

/** Colours are weighted by alpha, so that a transparent pixel's colour does not bleed. */
function resample({ data, width, height }: ImageData, size: Size, taps: Taps): ImageData {
  const result = new ImageData(size.width, size.height);
  const columns = Array.from({ length: size.width }, (_, x) => taps(x, width, size.width));
  for (let y = 0, out = 0; y < size.height; y++) {
    const rows = taps(y, height, size.height);
    for (const column of columns) {
      let [r, g, b, a] = [0, 0, 0, 0];
      for (const [sy, weightY] of rows) {
        for (const [sx, weightX] of column) {
          const i = (sy * width + sx) * 4;
          const weight = weightX * weightY * data[i + 3]!;
          r += data[i]! * weight;
          g += data[i + 1]! * weight;
          b += data[i + 2]! * weight;
          a += weight;
        }
      }
      for (const value of [r / a, g / a, b / a, a]) result.data[out++] = Math.round(value);
    }
  }
  return result;
}

function toInput(source: AnyImage): Soon<MultiResolutionImage | Bitmap | ImageData> {
  if (source instanceof Raster) return source.toImageData();
  if (source instanceof RenderedImage) {
    return whenReady(source.readInto(new Raster(source)), (all) => all.toImageData());
  }
  return 'toMultiResolutionImage' in source ? source.toMultiResolutionImage() : source;
}

/** A scaled copy. A negative side follows from the other by the aspect ratio; two negative sides keep the size. */
export async function getScaledInstance(
  source: AnyImage,
  width: number,
  height: number,
  method: ScaleMethod = 'replicate',
): Promise<WritableImage> {
  if (!Number.isInteger(width) || !Number.isInteger(height) || !width || !height) {
    throw new RangeError(
      `Width and height must be whole numbers other than zero, but are ${width} and ${height}. Use -1 to keep the ratio.`,
    );
  }
  if (!Object.hasOwn(METHODS, method)) {
    throw new TypeError(`"${method}" is not a method. Use ${Object.keys(METHODS).join(', ')}.`);
  }
  const input = await toInput(source);
  const base = 'getResolutionVariant' in input ? input : sizeOf(input);
  const follow = (own: number, given: number, other: number): number =>
    Math.max(1, Math.trunc(given < 0 ? own : (own * given) / other));
  const size = {
    width: width < 0 ? follow(base.width, height, base.height) : width,
    height: height < 0 ? follow(base.height, width, base.width) : height,
  };
  const pixels =
    'getResolutionVariant' in input ? await input.getResolutionVariant(size.width, size.height).load() : input;
  return new WritableImage(resample(pixels instanceof ImageData ? pixels : toImageData(pixels), size, METHODS[method]));
}
