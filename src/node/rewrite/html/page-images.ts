import { MAX_ICON_SIDE } from '../../../core/limits.js';
import { parseAppearance } from '../../../core/appearance/appearance.js';
import { selectAppearance } from '../../../core/appearance/select-appearance.js';
import { atWidth } from '../../../core/selection/ladder.js';
import { area, type Size } from '../../../core/helpers/size.js';
import { toLength } from '../../../core/box-lengths.js';
import { headStart } from '../../../core/head-start.js';
import { appearanceChoices } from '../../markup/appearance-sources.js';
import { attribute, has, keyword, lineage, type Tag } from '../page/parsed-page.js';
import type { Listing } from '../folder/served-folder.js';

const ICON_AREA = MAX_ICON_SIDE ** 2;
/** Pictures count as seen first until they would fill about this much of a screen, in CSS pixels. */
const FIRST_AREA = 500_000;

/** An `<mri-img>` that a manifest lists. */
export interface PageImage extends Listing {
  readonly tag: Tag;
  /** As far as the tag tells. Style sheets may make it any other. */
  readonly drawn: Size;
  readonly isMonochrome: boolean;
  /** Whether its artwork depends on the CSS around it, or on the user's settings. */
  readonly followsTheme: boolean;
}

export const isIcon = ({ drawn }: PageImage): boolean => area(drawn) <= ICON_AREA;

function pixels(tag: Tag, name: keyof Size): number | undefined {
  const styled = new RegExp(`(?:^|;)\\s*${name}\\s*:([^;]*)`).exec(keyword(tag, 'style'))?.[1]?.trim();
  const length = styled && styled !== 'auto' ? styled : toLength(attribute(tag, name) ?? null);
  return /^[\d.]+px$/.test(length) ? Math.round(parseFloat(length)) || undefined : undefined;
}

export function pageImage(tag: Tag, listing: Listing): PageImage {
  const { image } = listing;
  const height = pixels(tag, 'height');
  const width = pixels(tag, 'width') ?? (height ? Math.round((height * image.width) / image.height) || 1 : image.width);
  const appearance = parseAppearance(attribute(tag, 'appearance'));
  return {
    ...listing,
    image: selectAppearance(image, appearance),
    tag,
    drawn: { width, height: height ?? atWidth(image, width).height },
    isMonochrome: has(tag, 'monochrome') || !!image.monochrome,
    followsTheme: !!image.appearances && (!appearance || appearanceChoices(image, appearance, 'light dark').length > 1),
  };
}

const isShut = (tag: Tag): boolean =>
  ['hidden', 'popover'].some((name) => has(tag, name)) ||
  (tag.tagName === 'dialog' && !has(tag, 'open')) ||
  /(^|;)\s*display\s*:\s*none/.test(keyword(tag, 'style'));

export function isHidden(tag: Tag): boolean {
  const tags = lineage(tag);
  const isFolded = (each: Tag, i: number): boolean =>
    each.tagName === 'details' && !has(each, 'open') && tags[i - 1]?.tagName !== 'summary';
  return tags.some(isShut) || tags.some(isFolded);
}

/** A plain `<img>` would show another picture than the element does, or fetch another variant. */
const needsElement = ({ tag, image, followsTheme }: PageImage): boolean =>
  followsTheme ||
  !image.variants.length ||
  !!keyword(tag, 'effect') ||
  !['', 'default', 'size-fit'].includes(keyword(tag, 'hint'));

const isUrgent = ({ tag }: PageImage): boolean => keyword(tag, 'fetchpriority') === 'high';

/**
 * The images that a visitor is likely to see first, judged by order and size since there is no layout here. A few dozen
 * icons all count; of a wall, the rest travel in a batch. `hasHero` means that the page has markup of its own for a picture.
 */
export function firstImages(images: readonly PageImage[], hasHero: boolean): Set<PageImage> {
  const candidates = images.filter(
    (each) => keyword(each.tag, 'loading') !== 'lazy' && !needsElement(each) && !isHidden(each.tag),
  );
  const iconUrls = [...new Set(candidates.filter(isIcon).map(({ url }) => url))];
  const firstIcons = new Set(iconUrls.slice(0, headStart(iconUrls.length)));
  const first = new Set(candidates.filter((each) => isUrgent(each) || (isIcon(each) && firstIcons.has(each.url))));
  let filled = [...first].reduce((sum, each) => sum + (isIcon(each) ? 0 : area(each.drawn)), hasHero ? FIRST_AREA : 0);
  for (const each of candidates) {
    if (isIcon(each) || first.has(each)) continue;
    if (filled < FIRST_AREA || keyword(each.tag, 'loading') === 'eager') first.add(each);
    filled += area(each.drawn);
  }
  return first;
}
