import { readFileSync } from 'node:fs';
import { namesView } from '../../../core/protocol/names.js';
import { rankVariants, vectorNeed } from '../../../core/selection/resolve.js';
import { inkedAttributes } from '../../../core/shapes/ink.js';
import { readShapes } from '../../../core/shapes/read-shapes.js';
import { writeAttributes, writeChildren } from '../../../core/shapes/write-shapes.js';
import { MARKUP_ATTRIBUTE } from './marks.js';
import type { PageImage } from './page-images.js';
import { attribute, has, type ParsedPage } from '../page/parsed-page.js';
import type { ServedFolder } from '../folder/served-folder.js';

/** A larger drawing is better cached as a file. */
const MAX_BYTES = 8192;

/** The `<svg>` that draws a one-colour icon with no script and no request. Undefined for any other image. */
export function inlineIcon(page: ParsedPage, folder: ServedFolder, each: PageImage): string | undefined {
  const { tag, url, image, drawn, isMonochrome, followsTheme } = each;
  const isVector = image.variants.length > 0 && image.variants.every(({ width }) => width === Infinity);
  if (!isMonochrome || !isVector || followsTheme || namesView(url) || has(tag, 'effect')) return undefined;
  const path = folder.fileAt(rankVariants(image.variants, vectorNeed(drawn.width))[0]!.url);
  const root = path && readShapes(readFileSync(path, 'utf8'));
  const shapes = root && writeChildren(root, inkedAttributes);
  if (!shapes || shapes.length > MAX_BYTES) return undefined;

  const alt = attribute(tag, 'alt');
  const label = alt ? ` aria-label="${page.writtenValue(tag, 'alt')}"` : '';
  const semantics = alt === '' ? ' aria-hidden="true"' : ` role="img"${label}`;
  // Where there are other drawings or appearances, the element still has to look the image up.
  const isAll = image.variants.length === 1 && !has(tag, 'appearance') && !image.appearances;
  const marks = `${MARKUP_ATTRIBUTE}="${page.writtenValue(tag, 'src').trim()}"${isAll ? ' data-mri-all' : ''}`;
  return `<svg ${marks}${semantics}${writeAttributes(inkedAttributes(root))}>${shapes}</svg>`;
}
