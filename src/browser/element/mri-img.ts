import { ReactiveElement, type PropertyDeclarations } from '@lit/reactive-element';
import { parseAppearance, type Appearance } from '../../core/appearance/appearance.js';
import { parseHint, type Hint } from '../../core/selection/hint.js';
import type { Size } from '../../core/helpers/size.js';
import { toLength } from '../../core/box-lengths.js';
import type { ImageLike } from '../image/multi-resolution/multi-resolution-image.js';
import { ATTRIBUTES, keyword, oneOf, takeEarlyProperties, type Text } from './attributes.js';
import { connected } from './connected.js';
import type { IconName } from '../icon/icon-name.js';
import type { Loader, LoaderKind, ShownVariant, Status } from './loader.js';
import { loaders } from './register.js';
import { showChildren } from './view/show-children.js';

/** Fetches the loader that the defining script lacks. */
let loadOther: () => Promise<unknown>;

/**
 * An image that fetches the one variant that its drawing needs.
 *
 * @tagname mri-img
 * @fires {CustomEvent<{ width: number, height: number }>} mri-size - The base size is known. Always first; once per `src`.
 * @fires {Event} load - A picture is on screen. Once per `src`.
 * @fires {Event} error - Nothing can be shown. Once per `src`.
 * @fires {CustomEvent<{ url: string, width: number, height: number }>} mri-variant - Another file is on screen.
 * @csspart img - The picture.
 * @csspart placeholder - What holds its place while it loads.
 * @csspart alt - The alt text, after an error.
 * @cssstate empty - It has no source.
 * @cssstate loading - Nothing of its source is on screen yet.
 * @cssstate loaded - A picture is on screen.
 * @cssstate error - Nothing can be shown.
 * @cssprop --mri-hint - The hint for this element and those inside it.
 * @cssprop --mri-stroke-width - The stroke of an SVG icon, in the icon's own units.
 * @cssprop --mri-secondary - The colour of a duotone icon's translucent layer.
 * @cssprop --mri-appearance - The appearance for this element and those inside it.
 */
export class MriImg extends ReactiveElement {
  static override properties: PropertyDeclarations = { image: { attribute: false } };

  readonly #root = this.attachShadow({ mode: 'open', slotAssignment: 'manual' });
  readonly #internals = this.attachInternals?.();
  #kind?: LoaderKind;
  #loader?: Loader;
  /** Set while the loader's code is on its way. */
  #waiting?: Promise<unknown>;
  /** These wait for the first update, since a constructor may not set attributes. */
  #setEarly = takeEarlyProperties(this);

  /** @internal */
  static override get observedAttributes(): string[] {
    return [...super.observedAttributes, ...ATTRIBUTES];
  }

  /**
   * An icon of a named set, such as `ui:save`, in place of `src`.
   * @attr
   */
  get icon(): string {
    return this.getAttribute('icon')?.trim() ?? '';
  }
  set icon(value: IconName | '' | null | undefined) {
    this.#reflect('icon', value);
  }

  /** @attr */
  get src(): string {
    return this.getAttribute('src')?.trim() ?? '';
  }
  set src(value: Text) {
    this.#reflect('src', value);
  }

  /**
   * Variants with `x` or `w` descriptors, in place of a manifest.
   * @attr
   */
  get srcset(): string {
    return this.getAttribute('srcset')?.trim() ?? '';
  }
  set srcset(value: Text) {
    this.#reflect('srcset', value);
  }

  /**
   * Accepted as on `<img>`, and not needed: the element measures itself.
   * @attr
   */
  get sizes(): string {
    return this.getAttribute('sizes') ?? '';
  }
  set sizes(value: Text) {
    this.#reflect('sizes', value);
  }

  /** @attr */
  get alt(): string {
    return this.getAttribute('alt') ?? '';
  }
  set alt(value: Text) {
    this.#reflect('alt', value);
  }

  /** @attr */
  get hint(): Hint {
    return parseHint(this.getAttribute('hint')) ?? 'default';
  }
  set hint(value: Text) {
    this.#reflect('hint', value);
  }

  /**
   * The width given in pixels, else as last measured, else the base width.
   * @attr
   */
  get width(): number {
    return this.#length('width');
  }
  set width(value: number | Text) {
    this.#reflect('width', value);
  }

  /**
   * The height given in pixels, else as last measured, else the base height.
   * @attr
   */
  get height(): number {
    return this.#length('height');
  }
  set height(value: number | Text) {
    this.#reflect('height', value);
  }

  /** @attr */
  get loading(): 'lazy' | 'eager' {
    return oneOf(this.getAttribute('loading'), 'lazy', 'eager');
  }
  set loading(value: Text) {
    this.#reflect('loading', value);
  }

  /** @attr fetchpriority */
  get fetchPriority(): 'auto' | 'high' | 'low' {
    return oneOf(this.getAttribute('fetchpriority'), 'auto', 'high', 'low');
  }
  set fetchPriority(value: Text) {
    this.#reflect('fetchpriority', value);
  }

  /** @attr */
  get decoding(): 'auto' | 'sync' | 'async' {
    return oneOf(this.getAttribute('decoding'), 'auto', 'sync', 'async');
  }
  set decoding(value: Text) {
    this.#reflect('decoding', value);
  }

  /** @attr crossorigin */
  get crossOrigin(): 'anonymous' | 'use-credentials' | null {
    return !this.hasAttribute('crossorigin')
      ? null
      : oneOf(this.getAttribute('crossorigin'), 'anonymous', 'use-credentials');
  }
  set crossOrigin(value: Text) {
    this.#reflect('crossorigin', value);
  }

  /** @attr referrerpolicy */
  get referrerPolicy(): string {
    return keyword(this.getAttribute('referrerpolicy'));
  }
  set referrerPolicy(value: Text) {
    this.#reflect('referrerpolicy', value);
  }

  /**
   * `disabled`, `greyscale`, `lightened` or `tinted(<colour>)`.
   * @attr
   */
  get effect(): string {
    return keyword(this.getAttribute('effect'));
  }
  set effect(value: Text) {
    this.#reflect('effect', value);
  }

  /**
   * Paints the picture's alpha in `currentColor`. A manifest may ask for that too.
   * @attr
   */
  get monochrome(): boolean {
    return this.hasAttribute('monochrome');
  }
  set monochrome(value: boolean | Text) {
    // Some frameworks give a bare attribute to its property as an empty string.
    this.toggleAttribute('monochrome', value === '' || !!value);
  }

  /**
   * `auto` follows `--mri-appearance`, else the element's colour scheme and the user's contrast.
   * @attr
   */
  get appearance(): Appearance | 'auto' {
    return parseAppearance(this.getAttribute('appearance')) ?? 'auto';
  }
  set appearance(value: Text) {
    this.#reflect('appearance', value);
  }

  /** @internal An image is draggable unless it says otherwise, and an icon is not. */
  override get draggable(): boolean {
    return this.icon ? super.draggable : keyword(this.getAttribute('draggable')) !== 'false';
  }
  /** @internal */
  override set draggable(value: boolean) {
    super.draggable = value;
  }

  /** An image from `mri-img/image`, shown in place of `src`. */
  declare image: ImageLike | null | undefined;

  /** The base width, whichever variant is shown. 0 until it is known. */
  get naturalWidth(): number {
    return this.status.base?.width ?? 0;
  }

  /** The base height, whichever variant is shown. 0 until it is known. */
  get naturalHeight(): number {
    return this.status.base?.height ?? 0;
  }

  get complete(): boolean {
    return this.status.phase !== 'loading';
  }

  get currentSrc(): string {
    return this.variant?.url ?? '';
  }

  /** The file on screen. A vector reports the size that it is drawn at. */
  get variant(): ShownVariant | null {
    return this.#loader?.variant ?? null;
  }

  /** @internal For the inspector and the development warnings. */
  get status(): Status {
    if (!this.#kind) this.#attach();
    return this.#loader?.status ?? { phase: 'loading' };
  }

  /** Loads the image now, wherever it is. Resolves when it is shown; rejects on an error, or if `src` changes first. */
  async decode(): Promise<void> {
    if (this.status.phase && !this.#loader) await this.#waiting;
    this.refresh();
    // Lets the measuring pass run, so that an upgrade that it starts is waited for too.
    await this.updateComplete;
    await this.#loader?.decode?.();
  }

  /** Measures again, and fetches what is needed with no wait. */
  refresh(): void {
    this.enableUpdating(true);
    this.performUpdate();
    this.#loader?.refresh?.();
  }

  /** @internal */
  override attributeChangedCallback(name: string, before: string | null, value: string | null): void {
    // It is a subclass's.
    if (!ATTRIBUTES.has(name)) return super.attributeChangedCallback(name, before, value);
    // The same `src` may mean another URL by now.
    if (before === value && name !== 'src') return;
    if (/^(icon|src)/.test(name)) this.#attach();
    this.#loader?.attributeChanged(name, before);
    if (name !== 'class' && name !== 'style') this.requestUpdate();
  }

  /** @internal */
  override connectedCallback(): void {
    connected.add(this);
    this.#attach();
    super.connectedCallback();
  }

  /** @internal */
  override disconnectedCallback(): void {
    connected.delete(this);
    super.disconnectedCallback();
  }

  /** @internal */
  adoptedCallback(): void {
    this.#loader?.adopted?.();
    this.requestUpdate();
  }

  protected override createRenderRoot(): ShadowRoot {
    return this.#root;
  }

  /** @internal */
  protected override performUpdate(): void {
    Object.assign(this, this.#setEarly);
    this.#setEarly = undefined;
    this.#attach();
    super.performUpdate();
  }

  /** Gives the element the loader for its source. With no source it keeps the one that it has. */
  #attach(): void {
    const isEmpty = (): boolean => !(this.src || this.srcset || this.image);
    const isIcon = this.icon || (isEmpty() && (this.#kind === 'icon' || !loaders.picture));
    const kind = isIcon ? 'icon' : 'picture';
    const Kind = loaders[kind];
    if (kind === this.#kind && (this.#loader || !Kind)) return;
    if (this.#kind) {
      this.#loader?.release?.();
      this.removeController(this.#loader!);
      this.#root.replaceChildren();
      this.#root.adoptedStyleSheets = [];
    }
    this.#kind = kind;
    this.#loader = Kind && new Kind(this, this.#root, this.#internals);
    if (this.#loader) return this.addController(this.#loader);
    showChildren(this.#root);
    this.#waiting = loadOther().then(
      () => this.requestUpdate(),
      () => this.dispatchEvent(new Event('error')),
    );
  }

  #reflect(name: string, value: unknown): void {
    if (value === null || value === undefined) this.removeAttribute(name);
    else this.setAttribute(name, String(value));
  }

  /** A framework may read it for each element that it renders, so it never forces a layout. */
  #length(name: keyof Size): number {
    const length = toLength(this.getAttribute(name));
    const { measurement, base } = this.status;
    const known = measurement?.box ?? base;
    return length.endsWith('px') ? parseInt(length) : Math.round(known?.[name] ?? 0);
  }
}

export function defineTag(loadMore: () => Promise<unknown>): void {
  let loading: Promise<unknown> | undefined;
  loadOther = () => (loading ??= loadMore());
  if (!customElements.get('mri-img')) customElements.define('mri-img', MriImg);
}

declare global {
  interface HTMLElementTagNameMap {
    'mri-img': MriImg;
  }
  interface HTMLElementEventMap {
    'mri-size': CustomEvent<{ readonly width: number; readonly height: number }>;
    'mri-variant': CustomEvent<{ readonly url: string; readonly width: number; readonly height: number }>;
  }
}
