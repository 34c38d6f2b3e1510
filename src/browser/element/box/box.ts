import { readBoxAttributes, type BoxAttributes } from '../../../core/box-attributes.js';
import { sameSize, type Size } from '../../../core/helpers/size.js';
import { SHADOW_STYLES } from '../view/styles.js';
import type { Styles } from './read-styles.js';
import type { Rules } from './replaced-rules.js';
import { sheetOf } from '../../load/page/sheets.js';

interface ChosenRules extends Rules {
  readonly pageStyles: Styles;
  /** The styles as last seen, with the rules on. */
  seen: string;
}

/** While a box is tried out, a page's `transition: all` must not start. One that is running goes on. */
const STILL = ':host{transition-duration:0s!important;transition-delay:0s!important}';

/**
 * The style sheets that give one element the box of an `<img>` of its base size. Fitting takes separate steps, so that many
 * elements can take each step together and the page is laid out once for all.
 */
export class Box {
  readonly host: Element;
  readonly sizer = Object.assign(document.createElement('canvas'), { id: 'size' });
  readonly probe = document.createElement('i');
  /** The base size. Until that is known the attributes stand in for it. */
  declare natural?: Size;
  declare attributes?: BoxAttributes;
  /** What the attributes and the base size declare. */
  given = '';
  declare rules?: ChosenRules;
  /** A size that the browser gave a real replaced element, where this one has missed it. */
  pin = '';
  /** Unset once the element shows an icon by name. */
  root?: ShadowRoot;
  #paint?: string;
  #base?: Size;

  constructor(root: ShadowRoot) {
    this.root = root;
    this.host = root.host;
    root.append(this.sizer, this.probe);
  }

  /** Whether it overrides the page's own rules, and so cannot see when those change. */
  get isForced(): boolean {
    return /!important/.test(this.pin + this.rules?.text);
  }

  /** Takes the base size, and the attributes if those have been unset. Returns whether they have changed. A base of no height is a width alone. */
  update(base: Size | undefined): boolean {
    if (this.attributes && base === this.#base) return false;
    this.#base = base;
    const { rules, size } = (this.attributes ??= readBoxAttributes(this.host));
    const natural = (this.natural = base ?? size);
    const intrinsic = natural ? `contain-intrinsic-size:${natural.width}px ${natural.height}px;` : '';
    // The attributes usually match the base size, and the sheet then stays the same when that becomes known.
    const ratio =
      base?.height && !(size && sameSize(base, size)) ? `aspect-ratio:auto ${base.width}/${base.height}` : '';
    const given = `:host{${rules}${intrinsic}${ratio}}`;
    if (given === this.given) return false;
    this.given = given;
    this.reset();
    return true;
  }

  /** Takes the declarations that an inline SVG's own `<svg>` tag makes. On the host, any rule of the page's wins over them. */
  setPaint(paint: string | undefined): void {
    if (paint === this.#paint) return;
    this.#paint = paint;
    this.wear();
  }

  /** Forgets what was worked out for the last size or the last document. */
  reset(): void {
    this.rules = undefined;
    this.pin = '';
    this.wear();
  }

  /** Puts on all that has been worked out. */
  wear(isStill?: boolean): void {
    this.adopt(
      [SHADOW_STYLES, this.given, this.rules?.text, this.pin, this.#paint && `:host{${this.#paint}}`],
      isStill,
    );
  }

  adopt(texts: (string | undefined)[], isStill?: boolean): void {
    const view = this.host.ownerDocument.defaultView;
    if (view && this.root) {
      this.root.adoptedStyleSheets = [...texts, isStill && STILL].flatMap((text) => (text ? sheetOf(text, view) : []));
    }
  }
}
