import { readFileSync, statSync } from 'node:fs';
import type { AtRule, Root } from 'postcss';
import parseSafely from 'postcss-safe-parser';
import parseValue, { type Node } from 'postcss-value-parser';
import { resolveUrl } from '../../../core/protocol/names.js';
import type { ServedFolder } from '../folder/served-folder.js';
import { MAX_FILE_BYTES } from '../folder/text-file.js';

/** It is read as leniently as a browser reads it. */
export const parseCss = (text: string): Root => parseSafely(text, { map: false }) as Root;

/** Undefined where the folder has no such file. */
export function readSheet(folder: ServedFolder, url: string): Root | 'too large' | undefined {
  const file = folder.fileAt(url);
  if (!file) return undefined;
  return statSync(file).size > MAX_FILE_BYTES ? 'too large' : parseCss(readFileSync(file, 'utf8'));
}

const unescape = (text: string): string =>
  text.replace(/\\(?:([\da-f]{1,6})\s?|([^]))/gi, (_, hex?: string, char?: string) =>
    hex ? String.fromCodePoint(Math.min(parseInt(hex, 16), 0x10ffff)) : char!,
  );

/** The address in a `url()`. */
export const addressIn = (node: Node | undefined): string | undefined =>
  node?.type === 'function' && node.value.toLowerCase() === 'url' ? unescape(node.nodes[0]?.value ?? '') : undefined;

export function importedUrl({ params }: AtRule, sheetUrl: string): string {
  const [first] = parseValue(params).nodes;
  return resolveUrl(addressIn(first) ?? unescape(first?.value ?? ''), sheetUrl);
}
