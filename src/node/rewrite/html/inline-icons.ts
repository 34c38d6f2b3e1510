// Writes icons into a page as SVG, which draws them with no script and no request.
import { splitIcon } from '../../../core/manifest/icon-set.js';
import { unknownSet } from '../../../core/manifest/unknown-icon.js';
import { namesView } from '../../../core/protocol/names.js';
import { rankVariants, vectorNeed } from '../../../core/selection/resolve.js';
import { inkFor } from '../../../core/shapes/ink-for.js';
import { asIcon } from '../../../core/shapes/ink.js';
import type { Shape } from '../../../core/shapes/parse-svg.js';
import { readSvg } from '../../../core/shapes/read-svg.js';
import { writeChildren } from '../../../core/shapes/write-shapes.js';
import type { IconSource } from '../../markup/icon-source.js';
import { iconSize, inlineSvg } from '../../markup/inline-svg.js';
import type { ServedFolder } from '../folder/served-folder.js';
import type { Page } from '../page/page.js';
import { attribute, has, isLink, type Tag } from '../page/parsed-page.js';
import { MARKUP_ATTRIBUTE } from './marks.js';
import type { PageImage } from './page-images.js';

/** A larger drawing is better cached as a file. */
const MAX_BYTES = 8192;

export interface InlineIcon {
  readonly shapes: Shape;
  readonly markup: string;
}

const fits = (shapes: Shape | undefined): shapes is Shape => !!shapes && writeChildren(shapes).length <= MAX_BYTES;

/** The page's own text is reused, since it may be in any encoding. */
function semanticsOf(page: Page, tag: Tag, unnamed: string): string {
  const alt = attribute(tag, 'alt');
  if (alt) return ` role="img" aria-label="${page.writtenValue(tag, 'alt')}"`;
  return alt === '' ? ' aria-hidden="true"' : unnamed;
}

/** For an element with a `src`. Undefined unless that is an SVG icon. */
export async function inlineIcon(
  page: Page,
  folder: ServedFolder,
  each: PageImage,
  serial: number,
): Promise<InlineIcon | undefined> {
  const { tag, url, image, drawn, followsTheme } = each;
  const ink = inkFor(has(tag, 'monochrome'), image);
  const isVector = image.variants.length > 0 && image.variants.every(({ width }) => width === Infinity);
  if (!ink || !isVector || followsTheme || namesView(url) || has(tag, 'effect')) {
    return undefined;
  }
  const file = rankVariants(image.variants, vectorNeed(drawn.width))[0]!.url;
  // A manifest could name any address that the build machine can reach.
  const text = new URL(file).origin === new URL(url).origin ? await folder.textAt(file) : undefined;
  const shapes = asIcon(readSvg(text ?? ''), ink);
  if (!fits(shapes)) return undefined;
  // Where there are other drawings or appearances, the element still has to look the image up.
  const isAll = image.variants.length === 1 && !has(tag, 'appearance') && !image.appearances;
  const marks = ` ${MARKUP_ATTRIBUTE}="${page.writtenValue(tag, 'src').trim()}"${isAll ? ' data-mri-all' : ''}`;
  // No rule of ours reaches into a shadow root.
  const size = page.shadowTags.includes(tag) ? { ...drawn } : {};
  return { shapes, markup: inlineSvg(shapes, marks + semanticsOf(page, tag, ' role="img"'), size, serial) };
}

/** The manifest that the page links for an icon's prefix, or else the site's own with that prefix. */
export function manifestOfIcon(page: Page, folder: ServedFolder, icon: string): string | undefined {
  const [prefix] = splitIcon(icon);
  const link = page.tags.find((tag) => isLink(tag, 'mri-manifest') && attribute(tag, 'data-prefix') === prefix);
  return link ? page.urls.of(link, 'href') : folder.setNamed(prefix);
}

/** For an element with an `icon`. Undefined unless that is SVG. Throws for a wrong name. */
export function inlineNamedIcon(
  page: Page,
  tag: Tag,
  set: IconSource | undefined,
  serial: number,
): InlineIcon | undefined {
  const icon = attribute(tag, 'icon')!.trim();
  if (!set) throw unknownSet(icon);
  const { shapes, isWhole } = set.find(icon);
  if (!shapes || has(tag, 'effect')) return undefined;
  const marks = ` ${MARKUP_ATTRIBUTE}${isWhole ? ` data-mri-all="${page.writtenValue(tag, 'icon').trim()}"` : ''}`;
  const [width, height] = ['width', 'height'].map(
    (name) => /^\s*([\d.]+[a-z%]*)/.exec(attribute(tag, name) ?? '')?.[1],
  );
  const size = iconSize(shapes, width, height);
  return { shapes, markup: inlineSvg(shapes, marks + semanticsOf(page, tag, ' aria-hidden="true"'), size, serial) };
}
