import type { AnyImage } from '../multi-resolution/multi-resolution-image.js';
import { toRaster } from './to-raster.js';
import { WritableImage } from './writable-image.js';

/** Letters are bytes in memory order; `int-` layouts are one 32-bit number a pixel, highest byte first. */
export type PackedLayout =
  | `${'' | 'int-'}${'rgb' | 'bgr' | 'argb' | 'abgr' | 'argb-premultiplied' | 'abgr-premultiplied'}`
  | 'grey8'
  | 'grey16'
  | '565'
  | '555'
  | 'indexed'
  | 'binary';

export type PackedPixels = Uint8Array | Uint16Array | Uint32Array;

export interface PackedOptions {
  /** ARGB colours: up to 256 for `indexed`, which needs them; two for `binary`, black and white by default. */
  palette?: readonly number[];
}

type Rgba = [r: number, g: number, b: number, a: number];

/** A pixel as one number, and how that number lies in the array. */
interface Codec {
  readonly array: new (length: number) => PackedPixels;
  /** Array elements for each pixel. */
  readonly span: number;
  encode(color: Rgba): number;
  decode(value: number): Rgba;
}

const toRgba = (argb: number): Rgba => [(argb >> 16) & 255, (argb >> 8) & 255, argb & 255, argb >>> 24];

/** Channels in `order`, highest first, of the given widths in bits. */
function fields(array: Codec['array'], span: number, order: string, bits: number[], premultiplied = false): Codec {
  const parts = [...order].map((letter, i) => ({
    channel: 'rgba'.indexOf(letter),
    max: 2 ** bits[i]! - 1,
    unit: 2 ** bits.slice(i + 1, order.length).reduce((a, b) => a + b, 0),
  }));
  return {
    array,
    span,
    encode: (color) =>
      parts.reduce(
        (sum, { channel, max, unit }) =>
          sum + Math.round((color[channel]! / 255) * (premultiplied && channel < 3 ? color[3] / 255 : 1) * max) * unit,
        0,
      ),
    decode(value) {
      const color: Rgba = [0, 0, 0, 255];
      for (const { channel, max, unit } of parts) color[channel] = ((Math.floor(value / unit) & max) * 255) / max;
      return color;
    },
  };
}

const brightness = ([r, g, b]: Rgba): number => 0.2126 * r + 0.7152 * g + 0.0722 * b;

const grey = (array: Codec['array'], max: number): Codec => ({
  array,
  span: 1,
  encode: (color) => Math.round((brightness(color) / 255) * max),
  decode: (value) => [(value * 255) / max, (value * 255) / max, (value * 255) / max, 255],
});

function indexed(span: number, most: number, palette?: readonly number[]): Codec {
  if (!palette?.length || palette.length > most) {
    throw new RangeError(`This layout needs a palette of 1 to ${most} ARGB colours.`);
  }
  const colors = palette.map(toRgba);
  // Among greys the nearest is that of the same brightness, though pure green is nearer to black in RGB.
  const isGrey = colors.every(([r, g, b]) => r === g && g === b);
  return {
    array: Uint8Array,
    span,
    encode(given) {
      const color = isGrey ? [...Array<number>(3).fill(brightness(given)), given[3]] : given;
      const distances = colors.map((each) => each.reduce((sum, value, i) => sum + (value - color[i]!) ** 2, 0));
      return distances.indexOf(Math.min(...distances));
    },
    decode(index) {
      if (index >= colors.length) {
        throw new RangeError(`Index ${index} is outside the palette of ${colors.length} colours.`);
      }
      return colors[index]!;
    },
  };
}

function codecOf(layout: PackedLayout, { palette }: PackedOptions): Codec {
  const [, isInt, order, premultiplied] = /^(int-)?(a?rgb|a?bgr)(-premultiplied)?$/.exec(layout) ?? [];
  if (order) {
    return fields(isInt ? Uint32Array : Uint8Array, isInt ? 1 : order.length, order, [8, 8, 8, 8], !!premultiplied);
  }
  if (layout === '565' || layout === '555') return fields(Uint16Array, 1, 'rgb', [...layout].map(Number));
  if (layout === 'grey8') return grey(Uint8Array, 255);
  if (layout === 'grey16') return grey(Uint16Array, 65_535);
  if (layout === 'indexed') return indexed(1, 256, palette);
  if (layout === 'binary') return indexed(1 / 8, 2, palette ?? [0xff000000, 0xffffffff]);
  throw new TypeError(
    `"${layout}" is not a layout. Use rgb, bgr, argb, abgr, grey8, grey16, 565, 555, indexed or binary.`,
  );
}

/** Rows follow one another with no gap, except that each `binary` row starts on a new byte, highest bit first. */
export function importPixels(
  data: ArrayLike<number>,
  width: number,
  height: number,
  layout: PackedLayout,
  options: PackedOptions = {},
): WritableImage {
  const { span, decode } = codecOf(layout, options);
  const stride = Math.ceil(width * span);
  if (data.length !== stride * height) {
    throw new RangeError(
      `${width}×${height} in ${layout} takes ${stride * height} elements, but there are ${data.length}.`,
    );
  }
  const pixels = new ImageData(width, height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const start = y * stride + Math.floor(x * span);
      let value = span < 1 ? (data[start]! >> (7 - (x % 8))) & 1 : data[start]! >>> 0;
      for (let i = 1; i < span; i++) value = value * 256 + data[start + i]!;
      pixels.data.set(decode(value), (y * width + x) * 4);
    }
  }
  return new WritableImage(pixels, { premultiplied: layout.endsWith('premultiplied') });
}

/** A layout with no alpha drops it, and a palette gives the nearest colour. */
export function exportPixels(image: AnyImage, layout: PackedLayout, options: PackedOptions = {}): PackedPixels {
  const { array, span, encode } = codecOf(layout, options);
  const raster = toRaster(image);
  const stride = Math.ceil(raster.width * span);
  const data = new array(stride * raster.height);
  for (let y = 0; y < raster.height; y++) {
    for (let x = 0; x < raster.width; x++) {
      const start = y * stride + Math.floor(x * span);
      const value = encode(toRgba(raster.getRGB(raster.x + x, raster.y + y)));
      if (span < 1) data[start]! |= value << (7 - (x % 8));
      else for (let i = 0; i < span; i++) data[start + i] = value >>> (8 * (span - 1 - i));
    }
  }
  return data;
}
