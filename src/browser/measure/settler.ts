import { memo } from '../../core/helpers/memo.js';
import { sameSize, type Size } from '../../core/helpers/size.js';
import { parentOf } from './parent-of.js';
import type { Tracked } from './watched.js';

/** How long a need must hold still before it is fetched: with a picture on screen, and with none. */
const SETTLE_MS = 200;
const FIRST_SETTLE_MS = 70;
/** The longest that an empty box waits for its size to stop changing. */
const MAX_BLANK_MS = 2000;
const SIZE_PROPERTIES = /transform|scale|rotate|zoom|width|height|size|flex|grid|inset/i;

interface Wait {
  readonly need: Size;
  readonly since: number;
  readonly firstSeen: number;
  timer?: ReturnType<typeof setTimeout>;
}

/** Holds a changing need back until it has come to rest, so that the steps on the way are not fetched. */
export class Settler<T extends Tracked> {
  readonly #waits = new WeakMap<T, Wait>();
  readonly #awaited = new WeakSet<Animation>();
  readonly #motionsByPass = new WeakMap<object, Map<Element, number>>();
  readonly #measure: (each: T) => void;
  readonly #changed: (element: Element) => void;

  constructor(measure: (each: T) => void, changed: (element: Element) => void) {
    this.#measure = measure;
    this.#changed = changed;
  }

  /** If not, the element is measured again when it may have. `pass` stands for the current measuring pass. */
  hasSettled(each: T, need: Size, isBlank: boolean, pass: object): boolean {
    const now = performance.now();
    const before = this.#waits.get(each);
    const wait =
      before && sameSize(before.need, need) ? before : { need, since: now, firstSeen: before?.firstSeen ?? now };
    this.forget(each);
    const motion = this.#motionLeft(
      each.host,
      memo(this.#motionsByPass, pass, () => new Map()),
    );
    const left = wait.since + (isBlank ? FIRST_SETTLE_MS : SETTLE_MS) - now;
    // An endless animation has no resting size to wait for.
    if (motion === Infinity || (isBlank && now - wait.firstSeen + motion > MAX_BLANK_MS) || (!motion && left <= 0)) {
      return true;
    }
    // The frame lets a script that animates the size take its next step first.
    const view = each.host.ownerDocument.defaultView ?? window;
    const timer = motion
      ? undefined
      : setTimeout(() => view.requestAnimationFrame(() => this.#measure(each)), left + 1);
    this.#waits.set(each, { ...wait, timer });
    return false;
  }

  forget(each: T): void {
    const timer = this.#waits.get(each)?.timer;
    if (timer) clearTimeout(timer);
    this.#waits.delete(each);
  }

  /** Milliseconds until the animations that resize an element end: 0 with none, `Infinity` if one never does. */
  #motionLeft(element: Element, known: Map<Element, number>): number {
    return memo(known, element, () => {
      const parent = parentOf(element);
      let left = parent ? this.#motionLeft(parent, known) : 0;
      for (const animation of element.getAnimations()) {
        const effect = animation.effect as KeyframeEffect;
        const resizes = effect.getKeyframes().some((frame) => SIZE_PROPERTIES.test(Object.keys(frame).join()));
        if (animation.playState !== 'running' || !resizes) continue;
        const remaining =
          (Number(effect.getComputedTiming().endTime) - Number(animation.currentTime)) / animation.playbackRate;
        left = Math.max(left, Number.isNaN(remaining) ? Infinity : Math.abs(remaining) + 1);
        if (this.#awaited.has(animation)) continue;
        // A scripted animation fires no event on the page.
        this.#awaited.add(animation);
        for (const type of ['finish', 'cancel']) animation.addEventListener(type, () => this.#changed(element));
      }
      return left;
    });
  }
}
