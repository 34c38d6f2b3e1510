import type { Rect } from '../../../core/helpers/rect.js';
import { page } from '../../load/page/page.js';
import { parentOf } from '../../measure/parent-of.js';

/**
 * Reports what can be seen of an element whenever that may have changed, until `signal` is aborted. The browser works out
 * which ancestors clip it. Returns a function that asks for one more report.
 */
export function watchView(host: Element, report: (unclipped: Rect) => void, signal: AbortSignal): () => void {
  const view = host.ownerDocument.defaultView ?? window;
  const intersections = new view.IntersectionObserver((entries) => report(entries.at(-1)!.intersectionRect));
  // An observer always reports once on what it is given.
  const look = (): void => {
    intersections.unobserve(host);
    if (!signal.aborted) intersections.observe(host);
  };
  const [mutations, resizes] = [new MutationObserver(look), new view.ResizeObserver(look)];
  const roots = new Set<EventTarget>([view, ...(view.visualViewport ? [view.visualViewport] : [])]);
  for (let each: Element | undefined = host; each; each = parentOf(each)) {
    mutations.observe(each, { attributes: true });
    resizes.observe(each);
    roots.add(each.getRootNode());
  }
  // Another source's picture may take the place of the one that the tiles belong on.
  mutations.observe(host.shadowRoot!, { childList: true });
  for (const root of roots) {
    for (const type of ['scroll', 'resize']) {
      root.addEventListener(type, look, { capture: true, passive: true, signal });
    }
  }
  // The element is measured after all else that can move it, such as the end of a transition.
  page.events.addEventListener('status', (event) => (event as CustomEvent).detail === host && look(), { signal });
  signal.addEventListener('abort', () => [intersections, mutations, resizes].forEach((each) => each.disconnect()));
  look();
  return look;
}
