import sharp from 'sharp';
import { MriError } from '../../../core/mri-error.js';
import type { Size } from '../../../core/helpers/size.js';
import { heicAsJpeg, isHeic } from './heic.js';
import { repair } from './repair.js';

/** One picture of a file that sharp cannot read, as a PNG or a JPEG. */
interface Entry {
  readonly bytes: Buffer;
  /** The multiple of its nominal size that it has. */
  readonly scale?: number;
}

interface Contents {
  readonly entries: Entry[];
  /** Why some of it could not be read. */
  readonly skipped?: string;
}

const toPng = (data: Uint8Array | Uint8ClampedArray, { width, height }: Size): Promise<Buffer> =>
  sharp(data, { raw: { width, height, channels: 4 }, limitInputPixels: false })
    .png()
    .toBuffer();

/** Old icons repeat a size in fewer colours, for screens that are gone. */
async function readIco(bytes: Buffer): Promise<Contents> {
  const { default: decodeIco } = await import('decode-ico');
  const images = decodeIco(bytes).sort((a, b) => b.bpp - a.bpp);
  const best = images.filter(
    (image) => image === images.find((each) => each.width === image.width && each.height === image.height),
  );
  const entries = best.map(async (image) => ({
    bytes: image.type === 'png' ? Buffer.from(image.data) : await toPng(image.data, image),
  }));
  return { entries: await Promise.all(entries) };
}

/** The types that hold run-length coded planes: their side, and the type that holds their alpha. */
const ICNS_PLANES: Record<string, [side: number, mask?: string]> = {
  is32: [16, 's8mk'],
  il32: [32, 'l8mk'],
  ih32: [48, 'h8mk'],
  it32: [128, 't8mk'],
  icp4: [16, 's8mk'],
  icp5: [32, 'l8mk'],
  ic04: [16],
  ic05: [32],
  icsb: [18],
};
const ICNS_RETINA = ['ic05', 'ic10', 'ic11', 'ic12', 'ic13', 'ic14', 'icsB', 'SB24'];

async function fromPlanes(type: string, data: Buffer, chunks: ReadonlyMap<string, Buffer>): Promise<Buffer> {
  const [side, maskType = ''] = ICNS_PLANES[type]!;
  const count = side * side;
  const hasAlpha = data.toString('latin1', 0, 4) === 'ARGB';
  const { decode: unpack } = await import('@fiahfy/packbits');
  const planes = unpack(data.subarray(hasAlpha || type === 'it32' ? 4 : 0), { format: 'icns' });
  const [alpha, colors] = hasAlpha ? [planes, planes.subarray(count)] : [chunks.get(maskType), planes];
  if (colors.length < count * 3) throw new Error(`its ${side} px picture is cut short`);
  const rgba = new Uint8Array(count * 4);
  for (let i = 0; i < count; i++) {
    rgba.set([colors[i]!, colors[count + i]!, colors[2 * count + i]!, alpha?.[i] ?? 255], i * 4);
  }
  return toPng(rgba, { width: side, height: side });
}

async function readIcns(bytes: Buffer): Promise<Contents> {
  const { Icns } = await import('@fiahfy/icns');
  const chunks = new Map<string, Buffer>(Icns.from(bytes).images.map(({ osType, image }) => [osType, image]));
  const entries: Entry[] = [];
  let skipped;
  for (const [type, data] of chunks) {
    const scale = ICNS_RETINA.includes(type) ? 2 : 1;
    if (data.toString('latin1', 1, 4) === 'PNG') entries.push({ bytes: data, scale });
    else if (data.toString('latin1', 4, 6) === 'jP') {
      skipped = 'Some of its sizes are JPEG 2000, which is not supported. Save it again with PNG.';
    } else if (type in ICNS_PLANES) entries.push({ bytes: await fromPlanes(type, data, chunks), scale });
  }
  return { entries, skipped };
}

async function readBmp(bytes: Buffer, maxPixels: number): Promise<Contents> {
  const [width, height] = [bytes.readInt32LE(18), Math.abs(bytes.readInt32LE(22))];
  if (width * height > maxPixels) {
    throw new MriError(
      'limit',
      `It is ${width}×${height}, above the limit of ${maxPixels} pixels. Shrink it, or raise --max-pixels.`,
    );
  }
  const { decode: decodeBmp } = await import('bmp-ts');
  const { data } = decodeBmp(bytes, { toRGBA: true, maxResolutionInMP: Infinity });
  // As in a browser, an alpha channel that is all zero is no alpha channel.
  if (data.every((value, i) => i % 4 < 3 || !value)) for (let i = 3; i < data.length; i += 4) data[i] = 255;
  return { entries: [{ bytes: await toPng(data, { width, height }) }] };
}

/** Tells the format by content. Undefined for a file that sharp reads as it is. A decoder loads only when its format is met. */
export async function readContainer(bytes: Buffer, maxPixels: number): Promise<Contents | undefined> {
  const head = bytes.toString('latin1', 0, 4);
  if (head === '\0\0\x01\0') return readIco(bytes);
  if (head === 'icns') return readIcns(bytes);
  if (head.startsWith('BM')) return readBmp(bytes, maxPixels);
  const converted = await (isHeic(bytes) ? heicAsJpeg : repair)(bytes, maxPixels);
  return converted && { entries: [{ bytes: converted }] };
}
