import { memo } from '../../../core/helpers/memo.js';
import { isDrawable, sameSize, type Size } from '../../../core/helpers/size.js';
import { parentOf } from '../../measure/ancestry.js';
import { readBoxAttributes, type BoxAttributes } from '../../../core/box-attributes.js';
import { readStyles, type Containers, type Styles } from './read-styles.js';
import { replacedRules, type Rules } from './replaced-rules.js';
import { sheetOf } from './sheets.js';

const NO_SIZE = { width: 0, height: 0 };
const NO_RULES: Rules = { text: '', isSure: true };
/** While rules are tried on, a page's `transition: all` must not start. One that is running goes on. */
const STILL = ':host{transition-duration:0s!important;transition-delay:0s!important}';
const TOLERANCE_PX = 0.5;

/** What has no size is near anything. */
const isNear = (a: number, b: number): boolean => !(Math.abs(a - b) > TOLERANCE_PX);

function usedSize(element: Element): Size {
  const { width, height } = getComputedStyle(element);
  return { width: parseFloat(width), height: parseFloat(height) };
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

/**
 * Gives one element the box that an `<img>` of its base size would have. The steps are separate, so that many elements
 * can take each step together and the page is laid out once for all.
 */
export class Box {
  readonly #root: ShadowRoot;
  readonly #host: Element;
  readonly #styles: string;
  readonly #sizer = Object.assign(document.createElement('canvas'), { id: 'size' });
  readonly #probe = document.createElement('i');
  #base?: Size;
  #readAttributes?: BoxAttributes;
  #isUpToDate = false;
  #given = '';
  #rules = NO_RULES;
  /** A size that the browser gave a real replaced element, where the rules miss it. */
  #pin = '';
  /** The styles as last seen, with the rules on. */
  #seen = '';
  #pageStyles?: Styles;
  #own?: { readonly size: Size; readonly parentWidth: number };

  /** `styles` are the shadow tree's own. */
  constructor(root: ShadowRoot, styles: string) {
    this.#root = root;
    this.#host = root.host;
    this.#styles = styles;
    root.append(this.#sizer, this.#probe);
  }

  get isSure(): boolean {
    return this.#rules.isSure || !this.#host.isConnected;
  }

  /** Firefox ends a transition whose duration is taken away, even for a moment. */
  get isInTransition(): boolean {
    return this.#host.getAnimations().some((each) => 'transitionProperty' in each);
  }

  /** Whether it overrides the page's own rules, and so cannot see when those change. */
  get isForced(): boolean {
    return !!this.#pin || this.#rules.text.includes('!important');
  }

  get #attributes(): BoxAttributes {
    return (this.#readAttributes ??= readBoxAttributes(this.#host));
  }

  /** Until the base size is known the attributes stand in for it. */
  get #natural(): Size | undefined {
    return this.#base ?? this.#attributes.size;
  }

  attributesChanged(): void {
    this.#readAttributes = undefined;
    this.#isUpToDate = false;
  }

  /** Takes the base size and the attributes. Returns whether they have changed. A base of no height is a width alone. */
  update(base: Size | undefined): boolean {
    if (this.#isUpToDate && base === this.#base) return false;
    this.#isUpToDate = true;
    this.#base = base;
    const natural = this.#natural;
    const size = natural ? `contain-intrinsic-size:${natural.width}px ${natural.height}px;` : '';
    // The attributes usually match the base size, and the sheet then stays the same when that becomes known.
    const saysTheSame = base && sameSize(base, this.#attributes.size ?? NO_SIZE);
    const ratio = base?.height && !saysTheSame ? `aspect-ratio:auto ${base.width}/${base.height}` : '';
    const given = `:host{${this.#attributes.rules}${size}${ratio}}`;
    if (given === this.#given) return false;
    this.#given = given;
    this.reset();
    return true;
  }

  /** Forgets what was worked out for the last size or the last document. */
  reset(): void {
    this.#rules = NO_RULES;
    this.#pin = this.#seen = '';
    this.#wear(this.#given);
  }

  /** Reads only. */
  mayHaveChanged(known: Containers): boolean {
    if (!this.#natural || !isDrawable(this.#natural) || !this.#host.isConnected) return false;
    return !this.#seen || this.#look(known) !== this.#seen || this.isForced;
  }

  /** Takes the rules off, so that the page's own can be read. */
  undress(): void {
    if (this.#rules.text || this.#pin) this.#wear(this.#given, STILL);
  }

  /** Reads only. Returns whether there is anything to put on. `chosen` lets boxes that are alike share their rules. */
  chooseRules(known: Containers, chosen: Map<string, Rules>): boolean {
    const wasDressed = !!(this.#rules.text || this.#pin);
    const styles = readStyles(this.#host, this.#probe, known);
    this.#seen = JSON.stringify(styles);
    this.#rules = memo(chosen, this.#given + this.#seen, () =>
      replacedRules(styles, this.#natural!, this.#attributes.width),
    );
    this.#pageStyles = styles;
    this.#pin = '';
    return wasDressed || !!this.#rules.text;
  }

  unpin(): void {
    this.#pin = '';
  }

  dress(): void {
    this.#wear(this.#given, this.#rules.text, this.#pin, STILL);
  }

  /** Reads only. That also makes the browser apply the rules before transitions are back. */
  remember(known: Containers): void {
    this.#seen = this.#look(known);
  }

  release(): void {
    this.#wear(this.#given, this.#rules.text, this.#pin);
  }

  /** Reads only. Returns false if it has no box. */
  measureOwn(): boolean {
    this.#own = { size: usedSize(this.#host), parentWidth: this.#parentWidth };
    return this.#host.getClientRects().length > 0;
  }

  /** Puts a real replaced element, with all of the host's styles, in the host's place. Nothing is painted meanwhile. */
  standAside(display: string): void {
    const { width, height } = this.#natural!;
    Object.assign(this.#sizer, { width, height });
    const standIn = `#size{all:inherit;display:${display};animation:none;transition:none}[part]{position:fixed!important}i{display:none}`;
    this.#adopt([`:host{${this.#attributes.rules}display:contents!important}`, standIn, STILL]);
    this.#root.querySelectorAll<HTMLCanvasElement>('canvas:not(#size)').forEach(repaint);
  }

  /** Reads only. Returns whether it has taken other rules, which are to be checked in turn. */
  compareWithStandIn(): boolean {
    const { width, height } = usedSize(this.#sizer);
    const { size, parentWidth } = this.#own!;
    const differs = !isNear(width, size.width) || !isNear(height, size.height);
    if (this.#rules.canInsist && (differs || !isNear(parentWidth, this.#parentWidth))) {
      this.#rules = replacedRules(this.#pageStyles!, this.#natural!, '', true);
      return true;
    }
    if (!differs) return false;
    const fixed = ['', 'min-', 'max-'].map(
      (kind) => `${kind}width:${width}px!important;${kind}height:${height}px!important;`,
    );
    this.#pin = `:host{${fixed.join('')}flex:none!important}`;
    return false;
  }

  get #parentWidth(): number {
    return parentOf(this.#host)?.getBoundingClientRect().width ?? 0;
  }

  get display(): string {
    return getComputedStyle(this.#host).display;
  }

  #look(known: Containers): string {
    return JSON.stringify(readStyles(this.#host, this.#probe, known));
  }

  #wear(...texts: string[]): void {
    this.#adopt([this.#styles, ...texts]);
  }

  #adopt(texts: string[]): void {
    const view = this.#host.ownerDocument.defaultView;
    if (view) this.#root.adoptedStyleSheets = texts.filter(Boolean).map((text) => sheetOf(text, view));
  }
}
