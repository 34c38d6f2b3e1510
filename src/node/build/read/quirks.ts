// The files that sharp reads in one way and browsers in another.
import readExif from 'exif-reader';
import sharp, { type Metadata } from 'sharp';
import type { Facts } from './quick-probe.js';

/** In an AVIF's `nclx` box, 2 means that nothing is said, which is taken as sRGB. */
const SRGB_PRIMARIES = [1, 2];
const SRGB_TRANSFERS = [13, 2];
const CSS_DPI = 72;

/** HTML uses the resolution only where the EXIF also has the size that follows from it. */
function densityOf({ exif, width, height }: Metadata): number | undefined {
  try {
    const { Image: { XResolution: x, YResolution: y, ResolutionUnit = 2 } = {}, Photo } = readExif(exif!);
    const agrees = (pixels: number, dpi = CSS_DPI, stated = 0): boolean =>
      Math.abs((pixels * CSS_DPI) / dpi - stated) < 1;
    const isUsed =
      ResolutionUnit === 2 && agrees(width, x, Photo?.PixelXDimension) && agrees(height, y, Photo?.PixelYDimension);
    return isUsed && (Photo!.PixelXDimension !== width || Photo!.PixelYDimension !== height) ? x! / CSS_DPI : undefined;
  } catch {
    // A browser passes over EXIF that it cannot read, too.
    return undefined;
  }
}

function avifQuirk(bytes: Buffer, hasProfile: boolean): string | undefined {
  const header = bytes.subarray(0, bytes.indexOf('mdat'));
  const at = header.indexOf('colrnclx');
  const isSrgb =
    at < 0 ||
    hasProfile ||
    (SRGB_PRIMARIES.includes(header.readUInt16BE(at + 8)) && SRGB_TRANSFERS.includes(header.readUInt16BE(at + 10)));
  return isSrgb ? undefined : 'an AVIF in HDR or another colour space';
}

export function quirksOf(bytes: Buffer, metadata: Metadata): Partial<Facts> {
  const { format, compression, space, icc, exif, orientation = 1 } = metadata;
  const ofAvif = compression === 'av1' ? avifQuirk(bytes, !!icc) : undefined;
  if (ofAvif) return { quirk: ofAvif, isOnlyForBrowsers: true, isVerified: true, isWebReady: true };
  const density = format === 'jpeg' && exif ? densityOf(metadata) : undefined;
  if (space === 'cmyk') {
    return { quirk: 'CMYK, which browsers show differently', isPlainCmyk: format === 'jpeg' && !icc, density };
  }
  if (density) return { quirk: 'its EXIF resolution sets its size', density };
  return orientation > 1 && format !== 'jpeg' ? { quirk: 'only some browsers turn it by its EXIF' } : {};
}

/** As Chromium and Firefox show a CMYK JPEG with no profile. sharp would take it for a print on coated paper. */
export async function cmykAsRgb(bytes: Buffer): Promise<Buffer> {
  const { data, info } = await sharp(bytes, { autoOrient: true, limitInputPixels: false, failOn: 'error' })
    .pipelineColourspace('cmyk')
    .toColourspace('cmyk')
    .raw()
    .toBuffer({ resolveWithObject: true });
  const rgb = Buffer.alloc(info.width * info.height * 3);
  for (let from = 0, to = 0; from < data.length; from += 4) {
    for (let ink = 0; ink < 3; ink++) {
      rgb[to++] = Math.round(((255 - data[from + ink]!) * (255 - data[from + 3]!)) / 255);
    }
  }
  const raw = { width: info.width, height: info.height, channels: 3 } as const;
  return sharp(rgb, { raw, limitInputPixels: false }).jpeg({ quality: 100, chromaSubsampling: '4:4:4' }).toBuffer();
}
