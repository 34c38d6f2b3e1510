import { sheetOf } from '../load/page/sheets.js';
import type { Loader, LoadHost, ShownVariant, Status } from '../element/loader.js';
import { setState } from '../element/view/set-state.js';
import { showChildren } from '../element/view/show-children.js';
import type { Drawing, Shown } from './drawing.js';
import { findIcon, loadLookUp } from './find-icon.js';

/** The icon takes no pointer, since a click is lost when the node that was pressed is replaced. */
const STYLES =
  ':host([hidden]){display:none}[part]{grid-area:1/1;width:100%;height:100%;overflow:inherit;pointer-events:none}' +
  ':host{display:inline-grid;grid-template:100%/100%;flex:none;min-height:0;contain:size;';

/** As on `<svg>`, a length may have a unit. `auto` would let a flex or grid container stretch the icon. */
function lengthOf(host: Element, name: string): string {
  const [, number, unit] = /^\s*([\d.]+)([a-z%]*)/.exec(host.getAttribute(name) ?? '') ?? [];
  return `${name}:${number ? number + (unit || 'px') : 'fit-content'};`;
}

/** Shows an element's `icon`. Nothing is measured, and nothing waits to be in view. */
export class IconLoader implements Loader {
  declare status: Status;
  readonly #host: LoadHost;
  readonly #root: ShadowRoot;
  readonly #internals: ElementInternals;
  /** Stands for one try. What comes for an earlier one is dropped. */
  #run?: object;
  #shown?: Shown;
  #sheet?: CSSStyleSheet;
  #isNamed = false;
  /** Callers of `decode()`. */
  #waiting?: (() => void)[];

  constructor(host: LoadHost, root: ShadowRoot, internals: ElementInternals) {
    this.#host = host;
    this.#root = root;
    this.#internals = internals;
    this.attributeChanged('icon');
  }

  get variant(): ShownVariant | null {
    const shown = this.#shown;
    return shown ? (shown.node.variant ?? { url: '', ...shown.base }) : null;
  }

  attributeChanged(name: string): void {
    if (!/^(icon|effect|monochrome|appearance|hint)/.test(name)) return;
    this.release();
    if (name === 'icon') this.status = { phase: this.#host.icon ? 'loading' : 'empty' };
  }

  release(): void {
    this.#run = undefined;
  }

  hostConnected(): void {
    if (this.status.phase === 'error') this.#open();
  }

  hostUpdated(): void {
    if (this.#run) this.#dress();
    else this.#open();
  }

  async decode(): Promise<void> {
    if (this.status.phase === 'loading') await new Promise<void>((resolve) => (this.#waiting ??= []).push(resolve));
    if (!this.#shown) throw new Error(this.#host.icon + ' did not load.');
  }

  #open(): void {
    const host = this.#host;
    const run = (this.#run = {});
    const settle = (shown?: Shown): unknown => run === this.#run && this.#settle(shown);
    const show = (drawing: Drawing): void => {
      if (run === this.#run) drawing.show(host, this.#root, settle);
    };
    const fail = (): unknown => run === this.#run && this.#clear();
    if (!host.icon) return this.#clear();
    let found = findIcon(host);
    if (host.effect || host.monochrome) {
      found = Promise.all([found, loadLookUp()]).then(([drawing, code]) => code.asPicture(drawing));
    }
    if ('show' in found) return show(found);
    if (!this.#shown) showChildren(this.#root);
    this.#dress();
    found.then(show, fail);
  }

  #clear(): void {
    this.#root.replaceChildren();
    this.#settle();
  }

  #settle(shown?: Shown): void {
    const host = this.#host;
    const before = this.status.phase;
    const blank = host.icon ? 'error' : 'empty';
    const phase = shown ? 'loaded' : blank;
    this.#shown = shown;
    this.status = { phase, base: shown?.base };
    this.#dress();
    for (const wake of this.#waiting?.splice(0) ?? []) wake();
    if (phase === before) return;
    if (shown) host.dispatchEvent(new CustomEvent('mri-size', { detail: shown.base, bubbles: true }));
    host.dispatchEvent(new Event(shown ? 'load' : 'error'));
  }

  /** Brings the box, the paint, the state and the accessible name in line. */
  #dress(): void {
    const host = this.#host;
    const { node, base, paint = '' } = this.#shown ?? {};
    const ratio = base ? base.width / base.height : 1;
    const size = `${lengthOf(host, 'width')}${lengthOf(host, 'height')}aspect-ratio:${ratio};contain-intrinsic-size:${ratio}em 1em;`;
    const view = host.ownerDocument.defaultView;
    const sheet = view && sheetOf(STYLES + size + paint, view);
    if (sheet && sheet !== this.#sheet) this.#root.adoptedStyleSheets = [(this.#sheet = sheet)];
    setState(this.#internals, this.status.phase!);

    const hostSpeaks = host.matches('[aria-label],[aria-labelledby],[title]');
    const name = host.alt || null;
    this.#isNamed ||= hostSpeaks || !!name;
    if (!this.#isNamed) return;
    // Testing tools see a node's attributes, but not the host's internals.
    this.#internals.role = hostSpeaks ? 'img' : null;
    this.#internals.ariaLabel = hostSpeaks ? name : null;
    if (node) Object.assign(node, { role: 'img', ariaLabel: name, ariaHidden: hostSpeaks || !name ? 'true' : null });
  }
}
