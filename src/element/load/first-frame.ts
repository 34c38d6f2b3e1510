import { flushBoxes } from '../box/fit-boxes.js';

const waiting = new Map<Element, () => void>();

function isOnScreen(element: Element): boolean {
  const { top, right, bottom, left, width } = element.getBoundingClientRect();
  const { innerWidth = 0, innerHeight = 0 } = element.ownerDocument.defaultView ?? {};
  return width > 0 && right > 0 && bottom > 0 && left < innerWidth && top < innerHeight;
}

function flush(): void {
  flushBoxes();
  const due = [...waiting].filter(([element]) => isOnScreen(element));
  waiting.clear();
  for (const [, work] of due) work();
}

/** Does the work before the next frame, if the element is on screen. An observer would tell only after that frame. */
export function ifOnScreen(element: Element, work: () => void): void {
  if (!waiting.size) queueMicrotask(flush);
  waiting.set(element, work);
}
