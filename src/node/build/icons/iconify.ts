// Iconify's JSON, in which most open icon sets are published.
import { readFileSync } from 'node:fs';
import type { IconifyJSON } from '@iconify/types';
import { getIconData } from '@iconify/utils/lib/icon-set/get-icon';
import { iconToSVG } from '@iconify/utils/lib/svg/build';
import { iconToHTML } from '@iconify/utils/lib/svg/html';
import { decodeJson } from '../../../core/manifest/decode-json.js';
import { MriError } from '../../../core/mri-error.js';

interface IconifySet {
  readonly prefix: string;
  /** Those that have a drawing of their own, which an alias that turns or flips its icon has too. */
  readonly names: readonly string[];
  readonly aliases: ReadonlyMap<string, string>;
  svg(name: string): string | undefined;
}

export function readIconify(path: string): IconifySet {
  const json = decodeJson(readFileSync(path), path) as IconifyJSON;
  if (typeof json?.prefix !== 'string' || json.icons?.constructor !== Object) {
    throw new MriError('bad-option', `${path} is not an Iconify set. Name its icons.json, or a folder of images.`);
  }
  const aliases = Object.entries(json.aliases ?? {});
  const isPlain = ([, alias]: [string, object]): boolean =>
    Object.keys(alias).every((key) => /^(parent|hidden)$/.test(key));
  return {
    prefix: json.prefix,
    names: [...Object.keys(json.icons), ...aliases.filter((each) => !isPlain(each)).map(([name]) => name)].sort(),
    aliases: new Map(aliases.filter(isPlain).map(([name, { parent }]) => [name, parent])),
    svg(name) {
      const isListed = Object.hasOwn(json.icons, name) || Object.hasOwn(json.aliases ?? {}, name);
      const icon = isListed && getIconData(json, name);
      const drawing = icon && iconToSVG(icon, { height: 'auto' });
      return drawing ? iconToHTML(drawing.body, drawing.attributes) : undefined;
    },
  };
}
