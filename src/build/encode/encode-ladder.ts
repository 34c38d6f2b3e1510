import sharp, { type Sharp } from 'sharp';
import { rgbaToThumbHash } from 'thumbhash';
import { ladder } from '../../core/ladder.js';
import type { Size } from '../../core/size.js';
import type { Settled } from '../options.js';
import { openPixels } from '../read/open-pixels.js';
import type { SourceFile } from '../read/source-file.js';
import type { FileStore, Stored } from '../write/file-store.js';
import type { Product } from '../write/ledger.js';

export type LadderOptions = Pick<Settled, 'avif' | 'quality' | 'placeholder'>;

interface Pixels extends Size {
  readonly data: Buffer;
  readonly channels: 1 | 2 | 3 | 4;
}

const MAX_WEBP_SIDE = 16_383;
/** AVIF's scale runs lower: its 50 looks like JPEG's 80. */
const AVIF_QUALITY_RATIO = 0.625;

const open = ({ data, ...raw }: Pixels): Sharp => sharp(data, { raw, limitInputPixels: false });

async function toPixels(pipeline: Sharp): Promise<Pixels> {
  const { data, info } = await pipeline.raw().toBuffer({ resolveWithObject: true });
  return { data, width: info.width, height: info.height, channels: info.channels };
}

function isOpaque({ data, channels }: Pixels): boolean {
  if (channels % 2 === 0) for (let i = channels - 1; i < data.length; i += channels) if (data[i] !== 255) return false;
  return true;
}

function encode(pipeline: Sharp, format: string, quality: number): Promise<Buffer> {
  if (format === 'webp') return pipeline.webp({ quality }).toBuffer();
  if (format === 'avif') {
    return pipeline.avif({ quality: Math.ceil(quality * AVIF_QUALITY_RATIO), effort: 3 }).toBuffer();
  }
  if (format === 'jpg') return pipeline.jpeg({ quality }).toBuffer();
  return (format === 'gif' ? pipeline.gif() : pipeline.png()).toBuffer();
}

/** `formats` has the fallback last. A newer format is kept only if it is smaller than all that come after it. */
async function encodeStep(
  pipeline: () => Sharp,
  size: Size,
  formats: string[],
  quality: number,
  store: FileStore,
): Promise<Stored[]> {
  const usable = formats.filter(
    (_, i) => i === formats.length - 1 || Math.max(size.width, size.height) <= MAX_WEBP_SIDE,
  );
  const encoded = await Promise.all(usable.map((format) => encode(pipeline(), format, quality)));
  return encoded.flatMap((data, i) =>
    encoded.slice(i + 1).every((later) => data.length < later.length)
      ? store.put(data, { ...size, format: usable[i]! })
      : [],
  );
}

async function placeholderOf(smallest: Pixels, kind: LadderOptions['placeholder']): Promise<string | undefined> {
  if (kind === 'none') return undefined;
  if (kind === 'thumbhash') {
    const { width, height, data } = await toPixels(open(smallest).toColourspace('srgb').ensureAlpha());
    return Buffer.from(rgbaToThumbHash(width, height, data)).toString('base64');
  }
  const { r, g, b } = (await open(smallest).stats()).dominant;
  return '#' + Buffer.from([r, g, b]).toString('hex');
}

async function encodeAnimation(master: SourceFile, { quality }: LadderOptions, store: FileStore): Promise<Product> {
  const files: Stored[] = [];
  for (const size of ladder(master)) {
    files.push(
      ...(await encodeStep(
        () => openPixels(master).resize({ ...size, fit: 'fill' }),
        size,
        ['webp', 'gif'],
        quality,
        store,
      )),
    );
  }
  return { files };
}

/** Every size and format of one master, smallest first. The last file is the fallback, at the master's own size. */
export async function encodeLadder(master: SourceFile, options: LadderOptions, store: FileStore): Promise<Product> {
  if (master.frames > 1) return encodeAnimation(master, options, store);
  const top = await toPixels(openPixels(master));
  const opaque = isOpaque(top);
  const formats = [
    ...(options.avif ? ['avif'] : []),
    'webp',
    opaque && !['png', 'gif'].includes(master.format) ? 'jpg' : 'png',
  ];

  // The master is decoded once. Each step comes from one at least twice as wide, which looks the same and costs far less.
  const steps: { size: Size; pixels: Promise<Pixels> }[] = [];
  for (const size of ladder(master).reverse()) {
    const from = steps.findLast((step) => step.size.width >= size.width * 2)?.pixels ?? Promise.resolve(top);
    steps.push({
      size,
      pixels: steps.length ? from.then((larger) => toPixels(open(larger).resize({ ...size, fit: 'fill' }))) : from,
    });
  }
  const files = await Promise.all(
    steps.map(async ({ size, pixels }) => {
      const ready = await pixels;
      return encodeStep(() => open(ready), size, formats, options.quality, store);
    }),
  );
  const placeholder = opaque ? await placeholderOf(await steps.at(-1)!.pixels, options.placeholder) : undefined;
  return { files: files.reverse().flat(), placeholder };
}
