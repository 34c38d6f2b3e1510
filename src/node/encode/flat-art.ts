import sharp from 'sharp';
import { encode, fitsWebp, type Encoded } from './encoders.js';
import { forEncoding, open, toPixels, type Pixels } from './pixels.js';

/** The share of pixels that repeat the one before, below which a picture is a photograph. */
const LEAST_FLAT_SHARE = 0.3;
/** A photograph on a plain ground is flat in parts too, but costs far more than this without loss. */
const MAX_LOSSLESS_COST = 4;
const SAMPLE_SIDE = 512;
/** In levels of 255. Above these a palette shows as bands, or as specks along edges. */
const MAX_MEAN_ERROR = 1;
const MAX_ERROR = 32;

function flatShare({ data, channels }: Pixels): number {
  let repeats = 0;
  for (let at = channels; at < data.length; at += channels) {
    if (data.readUIntLE(at, channels) === data.readUIntLE(at - channels, channels)) repeats++;
  }
  return repeats / (data.length / channels);
}

/** Whether it is a drawing or a screenshot, whose edges lossy coding would smear. */
export async function isFlatArt(pixels: Pixels, quality: number): Promise<boolean> {
  const sample = await toPixels(
    open(pixels).resize(SAMPLE_SIDE, SAMPLE_SIDE, { fit: 'inside', withoutEnlargement: true, kernel: 'nearest' }),
  );
  if (flatShare(sample) < LEAST_FLAT_SHARE) return false;
  const [lossless, lossy] = await Promise.all([
    open(sample).webp({ lossless: true }).toBuffer(),
    open(sample).webp({ quality }).toBuffer(),
  ]);
  return lossless.length <= lossy.length * MAX_LOSSLESS_COST;
}

/** A PNG in 256 colours, if that cannot be told from the pixels. Resizing gives flat art thousands, all along its edges. */
async function paletteOf(pixels: Pixels): Promise<Buffer | undefined> {
  const png = await open(pixels).png({ palette: true, dither: 0, effort: 4 }).toBuffer();
  const [before, after] = await Promise.all(
    [open(pixels), sharp(png)].map((each) => each.toColourspace('srgb').ensureAlpha().raw().toBuffer()),
  );
  let total = 0;
  for (let i = 0; i < before!.length; i++) {
    const opacity = i % 4 === 3 ? 1 : before![i | 3]! / 255;
    const error = Math.abs(before![i]! - after![i]!) * opacity;
    if (error > MAX_ERROR) return undefined;
    total += error;
  }
  return total / before!.length <= MAX_MEAN_ERROR ? png : undefined;
}

/** The top step keeps every pixel, and the others may take a palette. A PNG is kept if it is asked for or lighter. */
export async function encodeCrisp(pixels: Pixels, isTop: boolean, withPng = false): Promise<Encoded[]> {
  const palette = isTop || pixels.isWide ? undefined : await paletteOf(pixels);
  const png = { format: 'png', data: palette ?? (await encode(forEncoding(pixels), 'png', 100)) };
  if (!fitsWebp(pixels)) return [png];
  const data = await sharp(png.data, { limitInputPixels: false }).keepIccProfile().webp({ lossless: true }).toBuffer();
  const webp = { format: 'webp', data };
  return withPng || png.data.length < data.length ? [webp, png] : [webp];
}
