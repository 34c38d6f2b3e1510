import { isUtf8 } from 'node:buffer';
import { SaxesParser, type SaxesTagNS } from 'saxes';
import { MriError } from '../../../core/mri-error.js';
import { isDrawable, roundSize, scaleSize, type Size } from '../../../core/helpers/size.js';

const SVG_NAMESPACE = 'http://www.w3.org/2000/svg';
/** CSS pixels in each unit, with a browser's default font. */
const UNITS: Record<string, number> = {
  '': 1,
  px: 1,
  in: 96,
  cm: 96 / 2.54,
  mm: 96 / 25.4,
  q: 96 / 101.6,
  pt: 96 / 72,
  pc: 16,
  em: 16,
  rem: 16,
  ex: 8,
  ch: 8,
};
/** What a browser gives an image that has no size. */
const DEFAULT_SIZE = { width: 300, height: 150 };

function decode(bytes: Buffer): string {
  if (bytes[0] === 0xff) return new TextDecoder('utf-16le').decode(bytes);
  if (bytes[0] === 0xfe) return new TextDecoder('utf-16be').decode(bytes);
  const declared = /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(bytes.toString('latin1', 0, 100))?.[1];
  return new TextDecoder(declared && !/^utf-?16/i.test(declared) ? declared : 'utf-8', { fatal: true }).decode(bytes);
}

export const looksLikeXml = (bytes: Buffer): boolean =>
  /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\0]*</.test(bytes.toString('latin1', 0, 256));

/** Chromium shows no image of an SVG in a legacy encoding, and the worker recognises only UTF-8. */
export function inUtf8(bytes: Buffer): Buffer {
  if (!looksLikeXml(bytes) || isUtf8(bytes)) return bytes;
  return Buffer.from(decode(bytes).replace(/^(<\?xml[^>]*encoding=["'])[\w-]+/, '$1UTF-8'));
}

const unshowable = (cause: string, fix: string): MriError =>
  new MriError('source-unreadable', `No browser can show this SVG: ${cause}. ${fix}`);

/** Browsers read an SVG file as strict XML, where a page's inline SVG is forgiven much. */
function rootOf(bytes: Buffer): SaxesTagNS {
  const parser = new SaxesParser({ xmlns: true });
  let root: SaxesTagNS | undefined;
  parser.on('opentag', (tag) => (root ??= tag));
  parser.on('doctype', (doctype) => {
    // Illustrator declares its namespaces this way.
    for (const [, name, , value] of doctype.matchAll(/<!ENTITY\s+(\S+)\s+(["'])([^]*?)\2/g)) {
      parser.ENTITIES[name!] = value!;
    }
  });
  try {
    parser.write(decode(bytes)).close();
  } catch (error) {
    const cause = (error as Error).message.replace(/^(\d+):\d+: (.*?)\.?$/, '$2, in line $1');
    const fix = cause.includes('entity')
      ? 'Write a character such as &nbsp; by its number, as &#160;.'
      : 'Repair it, or export it again.';
    throw unshowable(cause, fix);
  }
  if (root?.local !== 'svg') throw unshowable(`its root is <${root?.name}>`, 'Replace it with the picture itself.');
  if (root.uri !== SVG_NAMESPACE) {
    throw unshowable('it has no SVG namespace', `Add xmlns="${SVG_NAMESPACE}" to its <svg>.`);
  }
  return root;
}

/** Undefined for a percentage, and for anything else that gives the image no size of its own. */
function toPixels(length = ''): number | undefined {
  const [, number, unit = ''] = /^\s*\+?(\d*\.?\d+(?:e[+-]?\d+)?)([a-z]*)\s*$/i.exec(length) ?? [];
  const pixels = Number(number) * (UNITS[unit.toLowerCase()] ?? NaN);
  return Number.isNaN(pixels) ? undefined : pixels;
}

/** A viewBox has no unit, so a small one is enlarged until whole pixels keep its shape. */
function inWholePixels(box: Size): Size {
  const { width, height } = roundSize(box);
  const isInShape = Math.abs(Math.log(width / height / (box.width / box.height))) < 0.01;
  return isInShape || Math.max(width, height) >= 16 ? { width, height } : inWholePixels(scaleSize(box, 10));
}

/** The size that a browser gives an SVG. Throws for one that no browser can show. */
export function probeSvg(bytes: Buffer): Size {
  const { attributes } = rootOf(bytes);
  const [width, height] = [toPixels(attributes.width?.value), toPixels(attributes.height?.value)];
  if (width === 0 || height === 0) return { width: 0, height: 0 };
  const [, , boxWidth = 0, boxHeight = 0] = (attributes.viewBox?.value ?? '')
    .trim()
    .split(/[\s,]+/)
    .map(Number);
  const box = { width: boxWidth, height: boxHeight };
  if ((width && height) || !isDrawable(box)) {
    return roundSize({ width: width ?? DEFAULT_SIZE.width, height: height ?? DEFAULT_SIZE.height });
  }
  if (width) return roundSize(scaleSize(box, width / box.width));
  return height ? roundSize(scaleSize(box, height / box.height)) : inWholePixels(box);
}
