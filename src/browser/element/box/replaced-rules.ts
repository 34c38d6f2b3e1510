import type { Size } from '../../../core/helpers/size.js';
import type { Styles } from './read-styles.js';

export interface Rules {
  readonly text: string;
  /** They are known to give an `<img>`'s box in this layout. Otherwise the browser is asked. */
  readonly isSure: boolean;
  /** Overriding a width of the page's would bring them closer. That hides its transitions, so it is done only if it shows. */
  readonly canInsist?: boolean;
}

const isPercent = (length: string): boolean => length.includes('%');
const isPixels = (length: string): boolean => /^[\d.]+px$/.test(length);
const pixels = (length: string, otherwise: number): number => (isPixels(length) ? parseFloat(length) : otherwise);

/** The width that the image would have with `width: auto` and all the room that it wants. */
function preferredWidth({ height, minHeight, maxHeight, insetX, insetY }: Styles, natural: Size): number {
  const limited = Math.min(pixels(height, natural.height + insetY), pixels(maxHeight, Infinity));
  return ((Math.max(limited, pixels(minHeight, 0)) - insetY) * natural.width) / natural.height + insetX;
}

/**
 * CSS lays a replaced element out by rules of its own, which no property gives to another element. These declarations
 * have the same effect in one layout. They stay true as the page resizes, since they hold no measured length.
 */
export function replacedRules(styles: Styles, natural: Size, widthAttribute: string, insists = false): Rules {
  const { context, width, height, maxWidth, alignX, alignY } = styles;
  const host: string[] = [];
  const sizer: string[] = [];
  const hasOwnRatio = !styles.aspectRatio.startsWith('auto');
  if (styles.display === 'inline') host.push('display:inline-block!important');
  if (styles.isVertical) return { text: `:host{${host}}`, isSure: false };

  // `fit-content` is our own default.
  const isAutoWidth = width === 'auto' || width === 'fit-content';
  // Our rules lose to the page's, and must not where it says `auto` outright.
  const force = width === 'auto' ? '!important' : '';
  // With a percentage in its width, an image lets a table, a grid or a flex item around it shrink to nothing.
  const isCompressible = isPercent(width) || isPercent(maxWidth);
  const isRatioKnown = !hasOwnRatio && !isPercent(height) && !isPercent(styles.maxHeight);
  const stretches = (align: string): boolean => align === 'stretch' || (align === 'normal' && context !== 'grid');
  const preferred = preferredWidth(styles, natural);
  let isWidthSet = !isAutoWidth;
  const isWidthInTheWay = isCompressible && isPixels(width);
  const canInsist = isWidthInTheWay && width !== widthAttribute && !insists;

  // Any other element is compressible only if its width has a percentage in it, and what is inside it is too.
  function compress(length: number, priority: string): void {
    host.push(`width:calc(${length}px + 0%)${priority}`);
    sizer.push(`width:${length - styles.insetX}px`);
    isWidthSet = true;
  }

  if (!isAutoWidth) {
    if (isWidthInTheWay && !canInsist) compress(parseFloat(width), insists ? '!important' : '');
  } else if (context === 'row' || stretches(alignX) || (context === 'grid' && height === 'auto' && stretches(alignY))) {
    host.push('width:auto');
  } else if (isCompressible && isRatioKnown && height === 'auto') {
    compress(preferred, force);
  } else if (force && height === 'auto' && (context === 'block' || context === 'absolute')) {
    host.push('width:fit-content!important');
  }

  // A ratio would make a set height hold the width open. The sizer keeps the ratio, for the width that is preferred.
  if (
    isCompressible &&
    isPixels(height) &&
    isRatioKnown &&
    (isWidthSet || (width === 'fit-content' && context !== 'row'))
  ) {
    host.push('aspect-ratio:auto');
    sizer.push(`aspect-ratio:auto ${natural.width}/${natural.height}`);
    if (context === 'column') {
      host.push(
        `min-height:${Math.min(parseFloat(height), (pixels(width, Infinity) * natural.height) / natural.width)}px`,
      );
    }
  }

  if (context === 'grid' && alignX === 'normal') host.push('justify-self:start');
  if (context === 'grid' && alignY === 'normal') host.push('align-self:start');
  if (context === 'absolute' && height === 'auto') host.push('height:fit-content');
  if (context === 'absolute' || context === 'column') host.push('min-width:0');
  if (context === 'row' && (isCompressible || !isAutoWidth)) {
    // A flex item's automatic minimum is the image's own width, within its set sizes.
    const limits = [`${preferred}px`, width, maxWidth].filter((length) => /\d/.test(length));
    host.push(`min-width:min(${limits})`);
  }

  const isInFlow = context === 'inline' || context === 'block';
  const isRigid = isPixels(width) && isPixels(height) && !isCompressible;
  const followsHeight = isAutoWidth && isPixels(height) && isCompressible;
  const hasHeightLimits = styles.maxHeight !== 'none' || pixels(styles.minHeight, 0) > 0;
  return {
    text: host.length ? `:host{${host.join(';')}}#size{${sizer.join(';')}}` : '',
    canInsist,
    isSure: !canInsist && isRatioKnown && !hasHeightLimits && !followsHeight && (isInFlow || isRigid),
  };
}
