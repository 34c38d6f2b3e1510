import zlib from 'node:zlib';
import type { Size } from '../../../core/helpers/size.js';
import { orientationOnly } from '../../metadata/orientation.js';
import { looksLikeXml, probeSvg } from './probe-svg.js';

export interface Facts extends Size {
  /** From the bytes, not the name. */
  readonly format: string;
  readonly frames: number;
  /** Browsers show the file as it is, upright and in the right colours. */
  readonly isWebReady: boolean;
  /** It has an ICC profile. */
  readonly hasProfile?: boolean;
  /** It has a second picture that brightens the first on an HDR screen. */
  readonly hasGainMap?: boolean;
  /** That is of Apple's older kind, which no published file keeps. */
  readonly hasAppleGainMap?: boolean;
  /** Those of a TIFF, of which only the first is used. */
  readonly pages?: number;
  /** Browsers would show a copy of it differently from the file, or differ among themselves. It says why. */
  readonly quirk?: string;
  /** sharp gets its colours wrong, or a handler lacks the memory to decode it, so it is used as it is. */
  readonly isOnlyForBrowsers?: boolean;
  /** Its EXIF gives it a natural size of this many pixels to a CSS pixel. */
  readonly density?: number;
  /** Its inks have no profile, and browsers mix them by the plainest formula. */
  readonly isPlainCmyk?: boolean;
  /** Every byte has been checked already. */
  readonly isVerified?: boolean;
}

/** Asking sharp costs several times what reading an icon does. A PNG's checksums also show whether it is sound. */
function probePng(bytes: Buffer): Facts | undefined {
  let hasProfile = false;
  let frames = 1;
  for (let at = 8; at + 12 <= bytes.length;) {
    const end = at + 8 + bytes.readUInt32BE(at);
    if (end + 4 > bytes.length || zlib.crc32(bytes.subarray(at + 4, end)) !== bytes.readUInt32BE(end)) break;
    const type = bytes.toString('latin1', at + 4, at + 8);
    if (type === 'eXIf' && orientationOnly(bytes.subarray(at + 8, end))) return undefined;
    hasProfile ||= type === 'iCCP';
    if (type === 'acTL') frames = bytes.readUInt32BE(at + 8);
    if (type === 'IEND') {
      return {
        format: 'png',
        width: bytes.readUInt32BE(16),
        height: bytes.readUInt32BE(20),
        frames,
        hasProfile,
        isWebReady: true,
        isVerified: true,
      };
    }
    at = end + 4;
  }
  throw new Error('the PNG is cut short, or a checksum is wrong');
}

/** The facts of a plain PNG, or an SVG. Undefined for anything that takes a decoder to tell. */
export function quickProbe(bytes: Buffer): Facts | undefined {
  if (bytes.toString('latin1', 1, 4) === 'PNG') return probePng(bytes);
  if (!looksLikeXml(bytes)) return undefined;
  return { format: 'svg', ...probeSvg(bytes), frames: 1, isWebReady: true, isVerified: true };
}
