import { parseAppearance } from '../../core/appearance/appearance.js';
import { HINTS, parseHint } from '../../core/selection/hint.js';
import { asWhole } from '../../core/selection/crop.js';
import { isEnough } from '../../core/selection/resolve.js';
import { oncePerPage } from '../load/page/page.js';
import type { MriImg } from '../element/mri-img.js';
import { isVector } from './is-vector.js';
import { onStatus } from './on-status.js';

type WarningCode =
  'no-alt' | 'unknown-hint' | 'unknown-appearance' | 'too-small' | 'distorted' | 'overflows' | 'lazy-lcp';

/** Rounding a box to whole pixels distorts a little. */
const DISTORTION = 0.05;

const given = new Set<string>();

function warnOnce(code: WarningCode, element: MriImg, message: string): void {
  const text = `mri-img: [${code}] ${element.src || 'An image'} ${message}`;
  if (!given.has(text)) console.warn(text, element);
  given.add(text);
}

/** Resets name `img`, so the page is shown a real one, for no longer than it takes to read its style. */
function missesReset(element: MriImg): boolean {
  const parent = element.parentElement;
  if (!parent || getComputedStyle(element).maxWidth !== 'none') return false;
  let container = parent;
  while (!container.clientWidth && container.parentElement) container = container.parentElement;
  const isTooWide =
    element.offsetWidth > Math.min(container.clientWidth, element.ownerDocument.documentElement.clientWidth) + 1;
  if (!isTooWide) return false;
  const native = Object.assign(document.createElement('img'), { className: element.className, hidden: true });
  element.after(native);
  const { maxWidth } = getComputedStyle(native);
  native.remove();
  return maxWidth.includes('%');
}

function check(element: MriImg): void {
  const { picture, source, measurement } = element.status;
  if (!element.hasAttribute('alt')) {
    warnOnce('no-alt', element, 'has no alt. Describe the image, or write alt="" if it is decoration.');
  }
  for (const hint of [element.getAttribute('hint'), getComputedStyle(element).getPropertyValue('--mri-hint')]) {
    if (hint?.trim() && !parseHint(hint)) {
      warnOnce('unknown-hint', element, `has the hint "${hint}". Use one of ${HINTS.join(', ')}.`);
    }
  }
  for (const text of [
    element.getAttribute('appearance'),
    getComputedStyle(element).getPropertyValue('--mri-appearance'),
  ]) {
    if (text && !/^\s*(auto)?\s*$/i.test(text) && !parseAppearance(text)) {
      warnOnce('unknown-appearance', element, `has the appearance "${text}". Use light, dark, contrast or auto.`);
    }
  }
  if (!picture || !source?.base || !measurement?.isShown || measurement.drawing.base !== source.base) return;
  if (missesReset(element)) {
    warnOnce(
      'overflows',
      element,
      `overflows its parent, where the page's rules would limit an <img>. Add mri-img to the selector of the rule that says max-width.`,
    );
  }
  const { need, box, drawing } = measurement;
  const best = source.pick(need, picture.variant, box);
  if (drawing.hint !== 'largest' && !source.detail && !isVector(best) && !isEnough(asWhole(best, source.base), need)) {
    warnOnce(
      'too-small',
      element,
      `is drawn larger than its largest variant, ${best.width}×${best.height}. Add a larger one.`,
    );
  }
  const stretch = drawing.destination.width / drawing.base.width / (drawing.destination.height / drawing.base.height);
  if (Math.abs(Math.log(stretch)) > DISTORTION) {
    warnOnce('distorted', element, 'is stretched out of its aspect ratio. Set height: auto, or object-fit.');
  }
}

/** Browsers name no element for an image in a shadow root, so the entry is matched by its size and the moment. */
function watchLargestPaint(shown: Set<WeakRef<MriImg>>): void {
  if (!PerformanceObserver.supportedEntryTypes.includes('largest-contentful-paint')) return;
  const ICON_AREA = 200 * 200;
  new PerformanceObserver((list) => {
    const { url, size } = list.getEntries().at(-1) as PerformanceEntry & { url: string; size: number };
    for (const reference of size > ICON_AREA && url ? shown : []) {
      const element = reference.deref();
      const node = element?.status.picture?.node as HTMLImageElement | undefined;
      if (element?.loading === 'lazy' && node?.src === url) {
        warnOnce(
          'lazy-lcp',
          element,
          'is the largest contentful paint, but is lazy. Add loading="eager" fetchpriority="high".',
        );
      }
    }
  }).observe({ type: 'largest-contentful-paint', buffered: true });
}

function watchElements(): void {
  const shown = new Set<WeakRef<MriImg>>();
  const seen = new WeakSet<MriImg>();
  onStatus((element) => {
    if (!seen.has(element)) shown.add(new WeakRef(element));
    seen.add(element);
    check(element);
  });
  watchLargestPaint(shown);
}

/** Warns, once each, of markup that works but is probably not what was meant. */
export const startWarnings = (): void => oncePerPage('warning', watchElements);
