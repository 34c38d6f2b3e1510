import zlib from 'node:zlib';
import { imageType } from '../../core/image-type.js';
import type { Size } from '../../core/size.js';

export interface Facts extends Size {
  /** From the bytes, not the name. */
  readonly format: string;
  readonly frames: number;
  /** EXIF, XMP or IPTC, where places and cameras are recorded. */
  readonly hasMetadata: boolean;
  /** Browsers show the file as it is, upright and in the right colours. */
  readonly isWebReady: boolean;
  /** Every byte has been checked already. */
  readonly isVerified?: boolean;
}

/** An EXIF orientation other than upright, in either byte order. */
const TURNED = /0112000300000001000[2-8]|12010300010000000[2-8]/;

/** Asking sharp costs several times what reading an icon does. A PNG's checksums also show whether it is sound. */
function probePng(bytes: Buffer): Facts | undefined {
  let hasMetadata = false;
  let frames = 1;
  for (let at = 8; at + 12 <= bytes.length;) {
    const end = at + 8 + bytes.readUInt32BE(at);
    if (end + 4 > bytes.length || zlib.crc32(bytes.subarray(at + 4, end)) !== bytes.readUInt32BE(end)) break;
    const type = bytes.toString('latin1', at + 4, at + 8);
    if (type === 'eXIf' && TURNED.test(bytes.toString('hex', at + 8, end))) return undefined;
    hasMetadata ||= type === 'eXIf';
    if (type === 'acTL') frames = bytes.readUInt32BE(at + 8);
    if (/^(tE|iT|zT)Xt$/.test(type)) {
      hasMetadata ||= /^(XML:|Raw profile|exif)/.test(bytes.toString('latin1', at + 8, at + 20));
    }
    if (type === 'IEND') {
      return {
        format: 'png',
        width: bytes.readUInt32BE(16),
        height: bytes.readUInt32BE(20),
        frames,
        hasMetadata,
        isWebReady: true,
        isVerified: true,
      };
    }
    at = end + 4;
  }
  throw new Error('the PNG is cut short, or a checksum is wrong');
}

function probeSvg(bytes: Buffer): Facts | undefined {
  const tag = /<svg\s[^>]*>/.exec(bytes.toString())?.[0] ?? '';
  const attribute = (name: string): string | undefined =>
    new RegExp(`\\s${name}\\s*=\\s*["']([^"']*)`).exec(tag)?.[1]?.trim();
  const given = [attribute('width'), attribute('height')];
  const sides = given.some(Boolean)
    ? given
    : attribute('viewBox')
        ?.split(/[\s,]+/)
        .slice(2);
  const [width, height] = (sides ?? []).map((side) => Math.round(Number(side?.replace(/px$/, ''))));
  return width && height
    ? { format: 'svg', width, height, frames: 1, hasMetadata: false, isWebReady: true, isVerified: true }
    : undefined;
}

/** The facts of a plain PNG or SVG. Undefined for anything that takes a decoder to tell. */
export function quickProbe(bytes: Buffer): Facts | undefined {
  if (bytes.toString('latin1', 1, 4) === 'PNG') return probePng(bytes);
  return bytes.subarray(0, 16).includes('<') && imageType(bytes) === 'image/svg+xml' ? probeSvg(bytes) : undefined;
}
