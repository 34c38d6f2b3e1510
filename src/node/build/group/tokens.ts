import type { Scheme } from './schemes.js';

/** What a path claims about a file. */
export interface Claim {
  /** A multiple of the base size. */
  readonly scale?: number;
  /** The nominal size in pixels, before `scale`. */
  readonly size?: number;
  /** Set by any match, that of `scalable/` too. */
  readonly isQualified?: boolean;
}

/** A part of a path that a scheme matches. */
export interface Token extends Claim {
  readonly scheme: Scheme;
  /** Its place in the path. A whole folder's includes the slash. */
  readonly start: number;
  readonly end: number;
  readonly height?: number;
}

function toToken(scheme: Scheme, match: RegExpExecArray, start: number, end: number): Token {
  const { scale, percent, size, height } = match.groups ?? {};
  return {
    scheme,
    start,
    end,
    scale: Number(scale) || Number(percent) / 100 || scheme.scale,
    size: Number(size) || undefined,
    height: Number(height) || undefined,
  };
}

function firstMatch(text: string, schemes: readonly Scheme[], isFolder: boolean): [Scheme, RegExpExecArray] | [] {
  for (const scheme of schemes) {
    const match = scheme.isFolder === isFolder ? scheme.pattern.exec(text) : null;
    if (match) return [scheme, match];
  }
  return [];
}

/** A folder has one at most. A file's name may have several, as `icon_32x32@2x` does. */
export function tokensOf(path: string, schemes: readonly Scheme[]): Token[] {
  const tokens: Token[] = [];
  const folders = path.split('/');
  const file = folders.pop()!;
  let at = 0;
  for (const name of folders) {
    const [scheme, match] = firstMatch(name, schemes, true);
    if (scheme && match) {
      const length = match[0] === name ? name.length + 1 : match[0].length;
      tokens.push(toToken(scheme, match, at + match.index, at + match.index + length));
    }
    at += name.length + 1;
  }
  // Each match is cut out before the next is looked for, so the places of the characters that are left are kept beside them.
  let stem = file.slice(0, file.lastIndexOf('.'));
  const places = Array.from({ length: stem.length }, (_, i) => at + i);
  for (;;) {
    const [scheme, match] = firstMatch(stem, schemes, false);
    if (!scheme || !match?.[0]) return tokens;
    const cut = places.splice(match.index, match[0].length);
    tokens.push(toToken(scheme, match, cut[0]!, cut.at(-1)! + 1));
    stem = stem.slice(0, match.index) + stem.slice(match.index + match[0].length);
  }
}

/** The path without these tokens. */
export function without(path: string, tokens: readonly Token[]): string {
  if (!tokens.length) return path.normalize();
  const isKept = (_char: string, i: number): boolean => !tokens.some(({ start, end }) => start <= i && i < end);
  return path.split('').filter(isKept).join('').normalize();
}

/** `32@2x/save@2x.png` says the same thing twice. */
export const claimOf = (tokens: readonly Token[]): Claim => ({
  scale: tokens.findLast(({ scale }) => scale)?.scale,
  size: tokens.findLast(({ size }) => size)?.size,
  isQualified: tokens.length > 0,
});
