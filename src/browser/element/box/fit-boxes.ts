import type { Box } from './box.js';
import type { Containers } from './read-styles.js';
import type { Rules } from './replaced-rules.js';

/** Changes that come frame after frame, as in a drag, are followed this often. */
const THROTTLE_MS = 50;

const dueNow = new Set<Box>();
const dueBeforePaint = new Set<Box>();
const dueLater = new Set<Box>();

function take(queue: Set<Box>): Box[] {
  const boxes = [...queue];
  queue.clear();
  return boxes;
}

function putOn(boxes: Box[]): void {
  const known: Containers = new Map();
  for (const box of boxes) box.dress();
  for (const box of boxes) box.remember(known);
  for (const box of boxes) box.release();
}

/** Reads styles, and no layout. */
function chooseRules(boxes: Box[]): void {
  const known: Containers = new Map();
  const changed = boxes.filter((box) => box.mayHaveChanged(known));
  for (const box of changed) box.undress();
  const chosen = new Map<string, Rules>();
  putOn(changed.filter((box) => box.chooseRules(known, chosen)));
}

/** Costs two layouts a round, however many boxes are in doubt, and none if none is. */
function askTheBrowser(boxes: Box[]): void {
  const doubtful = boxes.filter((box) => !box.isSure && box.measureOwn());
  const displays = doubtful.map((box) => box.display);
  doubtful.forEach((box, i) => box.standAside(displays[i]!));
  const changed = doubtful.filter((box) => box.compareWithStandIn());
  if (changed.length) for (const box of doubtful) box.unpin();
  putOn(doubtful);
  // New rules move their neighbours too. A box takes them only once, so this ends.
  if (changed.length) askTheBrowser(doubtful);
}

/** Chooses the rules of the boxes that are waiting, for a caller that is about to read their layout. */
export function flushBoxes(): void {
  if (dueNow.size) chooseRules(take(dueNow));
}

/** For a box that is new, or has a new size. It is right by the next paint. */
export function fitSoon(box: Box, view: Window): void {
  if (!dueNow.size) queueMicrotask(flushBoxes);
  dueNow.add(box);
  // Each window paints by itself.
  if (!dueBeforePaint.size || view !== window) view.requestAnimationFrame(() => askTheBrowser(take(dueBeforePaint)));
  dueBeforePaint.add(box);
}

/** For a box whose surroundings may have changed. */
export function fitLater(box: Box): void {
  if (!dueLater.size) {
    setTimeout(() => {
      const boxes = [];
      for (const box of take(dueLater)) {
        if (box.isInTransition) fitLater(box);
        else boxes.push(box);
      }
      chooseRules(boxes);
      askTheBrowser(boxes);
    }, THROTTLE_MS);
  }
  dueLater.add(box);
}
