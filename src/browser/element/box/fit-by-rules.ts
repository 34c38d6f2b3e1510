// Gives boxes the declarations that lay them out as an `<img>`, with no script, however the page is resized.
import { memo } from '../../../core/helpers/memo.js';
import { isDrawable } from '../../../core/helpers/size.js';
import { parentOf } from '../../measure/parent-of.js';
import type { Box } from './box.js';
import { readStyles, type Containers } from './read-styles.js';
import { replacedRules, type Rules } from './replaced-rules.js';
import { isNear, pinToStandIns, putOn } from './stand-in.js';

/** Changes that come frame after frame, as in a drag, are followed this often. */
const THROTTLE_MS = 50;

const dueLater = new Set<Box>();

const look = ({ host, probe }: Box, known: Containers): string => JSON.stringify(readStyles(host, probe, known));

const parentWidth = ({ host }: Box): number => parentOf(host)?.getBoundingClientRect().width ?? 0;

function mayHaveChanged(box: Box, known: Containers): boolean {
  const { natural, host, rules, isForced } = box;
  return (
    !!natural && isDrawable(natural) && host.isConnected && (isForced || !rules || look(box, known) !== rules.seen)
  );
}

function putRulesOn(boxes: Box[]): void {
  const known: Containers = new Map();
  putOn(boxes, (box) => (box.rules!.seen = look(box, known)));
}

/** Reads styles, and no layout. */
function chooseRules(boxes: Box[]): void {
  const known: Containers = new Map();
  const changed = boxes.filter((box) => mayHaveChanged(box, known));
  // The page's own rules can be read only with ours off.
  const undressed = new Set(changed.filter(({ rules, pin }) => rules?.text || pin));
  for (const box of undressed) Object.assign(box, { rules: undefined, pin: '' }).wear(true);
  // Boxes that are alike share their rules.
  const chosen = new Map<string, Rules>();
  for (const box of changed) {
    const pageStyles = readStyles(box.host, box.probe, known);
    const seen = JSON.stringify(pageStyles);
    const rules = memo(chosen, box.given + seen, () =>
      replacedRules(pageStyles, box.natural!, box.attributes?.width ?? ''),
    );
    box.rules = { ...rules, pageStyles, seen };
  }
  putRulesOn(changed.filter((box) => undressed.has(box) || box.rules!.text));
}

/** WebKitGTK shows a canvas blank once its box has been made again, until something is drawn on it. This changes no pixel. */
function repaint(canvas: HTMLCanvasElement): void {
  const context = canvas.getContext('2d')!;
  context.save();
  context.resetTransform();
  context.globalAlpha = 0;
  context.fillRect(0, 0, 1, 1);
  context.restore();
}

/** Checks the boxes whose rules are not known to be right. It costs no layout if there are none. */
function askTheBrowser(boxes: Box[]): void {
  const doubtful = boxes.filter(({ rules, host }) => rules && !rules.isSure && host.getClientRects().length);
  const widths = doubtful.map(parentWidth);
  pinToStandIns(doubtful);
  const insisting = doubtful.filter(
    (box, i) => box.rules!.canInsist && (box.pin || !isNear(widths[i]!, parentWidth(box))),
  );
  for (const { rules, natural } of insisting) {
    Object.assign(rules!, replacedRules(rules!.pageStyles, natural!, '', true));
  }
  for (const box of doubtful) {
    if (insisting.length) box.pin = '';
    box.host.shadowRoot!.querySelectorAll<HTMLCanvasElement>('canvas:not(#size)').forEach(repaint);
  }
  putRulesOn(doubtful);
  // New rules move their neighbours too. A box takes them only once, so this ends.
  if (insisting.length) askTheBrowser(doubtful);
}

/** By window, since each paints by itself. */
const dueBeforePaint = new WeakMap<Window, Set<Box>>();

export function fitByRules(boxes: Box[]): void {
  chooseRules(boxes);
  for (const box of boxes) {
    const view = box.host.ownerDocument.defaultView ?? window;
    memo(dueBeforePaint, view, () => {
      const due = new Set<Box>();
      view.requestAnimationFrame(() => dueBeforePaint.delete(view) && askTheBrowser([...due]));
      return due;
    }).add(box);
  }
}

/** For a box whose surroundings may have changed. */
export function fitLater(box: Box): void {
  if (!dueLater.size) {
    setTimeout(() => {
      const due = [...dueLater];
      dueLater.clear();
      // Firefox ends a transition whose duration is taken away, even for a moment.
      for (const each of due) if (each.host.getAnimations().some((one) => 'transitionProperty' in one)) fitLater(each);
      const boxes = due.filter((each) => !dueLater.has(each));
      chooseRules(boxes);
      askTheBrowser(boxes);
    }, THROTTLE_MS);
  }
  dueLater.add(box);
}
