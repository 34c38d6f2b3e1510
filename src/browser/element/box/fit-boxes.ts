import { MAX_SINGLES } from '../../../core/head-start.js';
import { isDrawable } from '../../../core/helpers/size.js';
import { MAX_ICON_SIDE } from '../../../core/limits.js';
import { deferred, loadDeferred, whenDeferred } from '../../load/load-deferred.js';
import type { Box } from './box.js';
import { isNear, pinToStandIns, putOn, usedSize } from './stand-in.js';

const due = new Set<Box>();

/** An icon that has kept its shape is taken to be right if nothing can squeeze it, and on a wall, which has hundreds. */
function isInDoubt({ host, natural }: Box, isWall: boolean): boolean {
  if (!natural || !isDrawable(natural) || !host.getClientRects().length) return false;
  const { width, height } = usedSize(host);
  const isSoundIcon = width <= MAX_ICON_SIDE && isNear(height, (width * natural.height) / natural.width);
  return !isSoundIcon || (!isWall && getComputedStyle(host).maxWidth !== 'none');
}

/** Until the rules have loaded, the browser is asked. A pinned box cannot follow a resize, so it has them loaded at once. */
function fitWithoutRules(boxes: Box[]): void {
  const doubtful = boxes.filter((box) => isInDoubt(box, boxes.length > MAX_SINGLES));
  pinToStandIns(doubtful);
  putOn(doubtful, ({ host, pin }) => (getComputedStyle(host).display === 'inline' || pin) && loadDeferred());
  void whenDeferred.then(() => boxes.forEach(fitSoon));
}

/** Fits the boxes that are waiting, for a caller that is about to read their layout. */
export function flushBoxes(): void {
  const boxes = [...due];
  due.clear();
  if (boxes.length) (deferred?.fitByRules ?? fitWithoutRules)(boxes);
}

/** For a box that is new, or has a new size. It is right by the next paint. */
export function fitSoon(box: Box): void {
  if (!box.host.isConnected) return;
  if (!due.size) (deferred ? queueMicrotask : requestAnimationFrame)(flushBoxes);
  due.add(box);
}
