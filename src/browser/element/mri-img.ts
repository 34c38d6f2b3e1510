import { ReactiveElement, type PropertyDeclarations, type PropertyValues } from '@lit/reactive-element';
import { parseAppearance, type Appearance } from '../../core/appearance/appearance.js';
import { parseHint, type Hint } from '../../core/selection/hint.js';
import { MAX_ICON_SIDE } from '../../core/limits.js';
import { resolveUrl } from '../../core/protocol/names.js';
import type { Size } from '../../core/helpers/size.js';
import { expect } from '../load/batches/read-ahead.js';
import type { ImageLike } from '../image/multi-resolution/multi-resolution-image.js';
import { ATTRIBUTES, keyword, oneOf, SOURCE_ATTRIBUTES, takeEarlyProperties, type Text } from './attributes.js';
import { BOX_ATTRIBUTES, toLength } from '../../core/box-attributes.js';
import { Box } from './box/box.js';
import { fitLater, fitSoon, flushBoxes } from './box/fit-boxes.js';
import { LoadController } from './load/load-controller.js';
import { NeedController } from './load/need-controller.js';
import type { Status } from './status.js';
import { carryLogicalUrl } from './view/drag.js';
import { describePlainly, isSupported, showPlainly } from './view/plain-picture.js';
import { styles } from './view/styles.js';
import { View } from './view/view.js';

export interface ShownVariant extends Size {
  /** Empty for a variant made in code. */
  readonly url: string;
}

const hasStates = globalThis.CSS?.supports?.('selector(:state(a))');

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
 * @cssprop --mri-stroke-width - The stroke of a one-colour SVG icon, in the icon's own units.
 * @cssprop --mri-appearance - The appearance for this element and those inside it.
 */
export class MriImg extends ReactiveElement {
  static override properties: PropertyDeclarations = { image: { attribute: false } };

  readonly #root = this.attachShadow({ mode: 'open', slotAssignment: 'manual' });
  readonly #internals = this.attachInternals?.();
  readonly #box = new Box(this.#root, styles);
  readonly #view = new View(this.#root, this.#internals);
  readonly #loader: LoadController = new LoadController(this, () => this.#address, this.#view, {
    opening: (work) => this.#need.awaitSize(work),
    opened: () => this.#need.start(),
    changed: () => this.#sync(),
    hurry: () => this.#need.hurry(),
    stale: () => this.#need.measureSoon(),
  });
  readonly #need: NeedController = new NeedController(this, this.#loader, (hasChanged) => {
    flushBoxes();
    if (hasChanged || this.#box.isForced) fitLater(this.#box);
  });
  /** What `src` meant when it was set. One that is no URL stays as it is, and fails to load. */
  #address = '';
  #isSourceNew = false;
  /** These wait for the first update, since a constructor may not set attributes. */
  #setEarly = takeEarlyProperties(this);

  constructor() {
    super();
    this.#root.addEventListener('dragstart', (event) => carryLogicalUrl(event as DragEvent, this.#address, this.alt));
  }

  /** @internal */
  static override get observedAttributes(): string[] {
    return [...super.observedAttributes, ...ATTRIBUTES];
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

  /** @internal An image is draggable unless it says otherwise. */
  override get draggable(): boolean {
    return keyword(this.getAttribute('draggable')) !== 'false';
  }
  /** @internal */
  override set draggable(value: boolean) {
    super.draggable = value;
  }

  /** An image from `mri-img/image`, shown in place of `src`. */
  declare image: ImageLike | null | undefined;

  /** The base width, whichever variant is shown. 0 until it is known. */
  get naturalWidth(): number {
    return this.#loader.source?.base?.width ?? 0;
  }

  /** The base height, whichever variant is shown. 0 until it is known. */
  get naturalHeight(): number {
    return this.#loader.source?.base?.height ?? 0;
  }

  get complete(): boolean {
    return this.#loader.phase !== 'loading';
  }

  get currentSrc(): string {
    return this.variant?.url ?? '';
  }

  /** The file on screen. A vector reports the size that it is drawn at. */
  get variant(): ShownVariant | null {
    const { shown } = this.#loader;
    if (!shown) return null;
    const { variant } = shown.picture;
    const { width, height } = variant.width < Infinity ? variant : shown.need;
    // As on `<img>`, a fragment is part of the URL.
    const [fragment = ''] =
      variant.url && !variant.url.includes('#') && !this.srcset ? (/#.*/.exec(this.#address) ?? []) : [];
    return { url: variant.url + fragment, width, height };
  }

  /** @internal For the inspector and the development warnings. */
  get status(): Status {
    return {
      picture: this.#loader.shown?.picture,
      source: this.#loader.source,
      measurement: this.#need.measurement,
    };
  }

  /** Loads the image now, wherever it is. Resolves when it is shown; rejects on an error, or if `src` changes first. */
  async decode(): Promise<void> {
    this.refresh();
    // Lets the measuring pass run, so that an upgrade that it starts is waited for too.
    await this.updateComplete;
    if (isSupported()) await this.#loader.decode();
  }

  /** Measures again, and fetches what is needed with no wait. */
  refresh(): void {
    this.enableUpdating(true);
    this.performUpdate();
    this.#loader.source?.refresh?.();
    this.#need.hurry();
  }

  /** @internal */
  override attributeChangedCallback(name: string, before: string | null, value: string | null): void {
    if (name === 'src') this.#resolveSrc();
    if (before === value) return;
    if (name === 'alt' && !isSupported()) describePlainly(this, before);
    if (name === 'class' || name === 'style') {
      if (this.#box.isForced) this.#fit();
    } else if (ATTRIBUTES.has(name)) {
      if (BOX_ATTRIBUTES.includes(name)) this.#box.attributesChanged();
      this.#isSourceNew ||= SOURCE_ATTRIBUTES.includes(name);
      this.requestUpdate();
    } else {
      // It is a subclass's.
      super.attributeChangedCallback(name, before, value);
    }
  }

  /** @internal */
  override connectedCallback(): void {
    super.connectedCallback();
    if (!isSupported()) describePlainly(this, this.getAttribute('alt'));
    // The first update fits it.
    if (this.hasUpdated) this.#fit();
    else if (this.#mayBeBatched && isSupported()) expect(this.#address);
  }

  /** @internal Style sheets stay behind in the old document, and an `<img>` loads again in the new one. */
  adoptedCallback(): void {
    this.#box.reset();
    this.#resolveSrc();
    this.#isSourceNew = true;
    this.requestUpdate();
  }

  protected override createRenderRoot(): ShadowRoot {
    return this.#root;
  }

  /** @internal */
  protected override performUpdate(): void {
    Object.assign(this, this.#setEarly);
    this.#setEarly = undefined;
    super.performUpdate();
  }

  protected override update(changed: PropertyValues): void {
    super.update(changed);
    if (!isSupported()) return showPlainly(this, this.#root);
    this.#view.describe();
    const isSourceNew = this.#isSourceNew || changed.has('image');
    this.#isSourceNew = false;
    if (isSourceNew) this.#loader.open();
    this.#sync();
  }

  get #mayBeBatched(): boolean {
    return (
      !!this.#address &&
      !this.querySelector('svg') &&
      (parseInt(this.getAttribute('width') ?? '') || 0) <= MAX_ICON_SIDE
    );
  }

  #resolveSrc(): void {
    const { src } = this;
    const address = src && resolveUrl(src, this.baseURI);
    if (address === this.#address) return;
    this.#address = address;
    this.#isSourceNew = true;
    this.requestUpdate();
  }

  /** Brings the layout and the custom states in line with the load. */
  #sync(): void {
    const { source, phase, outline, shown } = this.#loader;
    // While a new `src` is looked up, the old picture keeps its box.
    const keepsOldBox = !source && phase === 'loading' && shown;
    if (!keepsOldBox && this.#box.update(outline)) this.#fit();
    if (hasStates && !this.#internals.states.has(phase)) {
      this.#internals.states.clear();
      this.#internals.states.add(phase);
    }
  }

  #fit(): void {
    const view = this.ownerDocument.defaultView;
    if (view && this.isConnected && isSupported()) fitSoon(this.#box, view);
  }

  #reflect(name: string, value: unknown): void {
    if (value === null || value === undefined) this.removeAttribute(name);
    else this.setAttribute(name, String(value));
  }

  /** A framework may read it for each element that it renders, so it never forces a layout. */
  #length(name: keyof Size): number {
    const length = toLength(this.getAttribute(name));
    const known = this.#need.measurement?.box ?? this.#loader.source?.base;
    return length.endsWith('px') ? parseInt(length) : Math.round(known?.[name] ?? 0);
  }
}
