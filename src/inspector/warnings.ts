import { HINTS, parseHint } from '../core/hint.js';
import { isEnough } from '../core/resolve.js';
import { oncePerPage } from '../delivery/page/page.js';
import type { MriImg } from '../element/mri-img.js';
import { onStatus } from './on-status.js';

type WarningCode = 'no-alt' | 'unknown-hint' | 'too-small' | 'distorted' | 'lazy-lcp';

/** Rounding a box to whole pixels distorts a little. */
const DISTORTION = 0.05;

const given = new Set<string>();

function warnOnce(code: WarningCode, element: MriImg, message: string): void {
  const text = `mri-img: [${code}] ${element.src || 'An image'} ${message}`;
  if (!given.has(text)) console.warn(text, element);
  given.add(text);
}

function check(element: MriImg): void {
  const { given: values, picture, source, measurement } = element.status;
  if (values.alt === undefined) {
    warnOnce('no-alt', element, 'has no alt. Describe the image, or write alt="" if it is decoration.');
  }
  for (const hint of [values.hint, getComputedStyle(element).getPropertyValue('--mri-hint')]) {
    if (hint?.trim() && !parseHint(hint)) {
      warnOnce('unknown-hint', element, `has the hint "${hint}". Use one of ${HINTS.join(', ')}.`);
    }
  }
  if (!picture || !source?.base || !measurement?.isShown || measurement.drawing.base !== source.base) return;
  const { need, box, drawing } = measurement;
  const best = source.pick(need, picture.variant, box);
  if (drawing.hint !== 'largest' && !isEnough(best, need)) {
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
