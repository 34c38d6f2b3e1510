import { sameSize, type Size } from '../core/helpers/size.js';
import type { PixelNeed } from '../core/selection/resolve.js';
import { NeedWatch } from './need-watch.js';

/**
 * Tells how many device pixels an element needs to draw a picture of the size `base`: first as it nears the viewport, and
 * then whenever the need has changed and come to rest. On the result, `hurry()` asks for the need wherever the element
 * is, and `stop()` ends the watch.
 */
export function watchNeed(
  element: HTMLElement,
  base: Size,
  tell: (need: PixelNeed) => void,
): Pick<NeedWatch, 'hurry' | 'stop'> {
  let told: PixelNeed | undefined;
  const watch = new NeedWatch(element, {
    source: { base },
    get isBlank() {
      return !told;
    },
    wants: ({ need }) => !told || !sameSize(need, told),
    measured({ need }, isDue) {
      if (!isDue) return;
      told = need;
      tell(need);
    },
  });
  watch.start();
  return watch;
}
