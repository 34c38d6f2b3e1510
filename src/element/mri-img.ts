import { ReactiveElement, type PropertyDeclarations, type PropertyValues } from '@lit/reactive-element';
import { parseHint, type Hint } from '../core/hint.js';
import type { Size } from '../core/size.js';
import type { ImageLike } from '../image/multi-resolution/multi-resolution-image.js';
import { LoadController } from './load/load-controller.js';
import { NeedController } from './need/need-controller.js';
import type { Status } from './status.js';
import { toLength } from './view/size-sheet.js';
import { View } from './view/view.js';

export interface ShownVariant extends Size {
  /** Empty for a variant made in code. */
  readonly url: string;
}

type Text = string | null | undefined;

/** Lit's accessors compare what the getters return, which is the same for an absent value and an empty one. */
const OWN = { noAccessor: true };
const SOURCE_PROPERTIES = ['src', 'srcset', 'effect', 'crossOrigin'];
const hasStates = globalThis.CSS?.supports('selector(:state(a))');

const keyword = (text: Text): string => text?.trim().toLowerCase() ?? '';
const oneOf = <T extends string>(text: Text, ...allowed: [T, ...T[]]): T =>
  allowed.find((each) => each === keyword(text)) ?? allowed[0];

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
 */
export class MriImg extends ReactiveElement {
  /** None reflects: an attribute that the server did not write would break hydration. */
  static override properties: PropertyDeclarations = {
    src: OWN,
    srcset: OWN,
    alt: OWN,
    hint: OWN,
    width: OWN,
    height: OWN,
    loading: OWN,
    fetchPriority: OWN,
    decoding: OWN,
    crossOrigin: OWN,
    referrerPolicy: OWN,
    effect: OWN,
    image: { attribute: false },
  };

  /** Values as they were given. The getters read them as `<img>` would. */
  readonly #given: Record<string, Text> = {};
  readonly #view = new View(this.attachShadow({ mode: 'open' }));
  readonly #states = hasStates ? this.attachInternals().states : undefined;
  readonly #loader: LoadController = new LoadController(this, this.#view, {
    opening: (work) => this.#need.awaitSize(work),
    opened: () => this.#need.restart(),
    changed: () => this.#sync(),
    stale: () => this.#need.measureSoon(),
  });
  readonly #need: NeedController = new NeedController(this, this.#loader);
  #isSourceNew = false;

  get src(): string {
    return this.#given.src?.trim() ?? '';
  }
  set src(value: Text) {
    this.#give('src', value);
  }

  /** Variants with `x` or `w` descriptors, in place of a manifest. */
  get srcset(): string {
    return this.#given.srcset?.trim() ?? '';
  }
  set srcset(value: Text) {
    this.#give('srcset', value);
  }

  get alt(): string {
    return this.#given.alt ?? '';
  }
  set alt(value: Text) {
    this.#give('alt', value);
  }

  get hint(): Hint {
    return parseHint(this.#given.hint) ?? 'default';
  }
  set hint(value: Text) {
    this.#give('hint', value);
  }

  /** The width given in pixels, else as last measured, else the base width. */
  get width(): number {
    return this.#length('width');
  }
  set width(value: number | Text) {
    this.#give('width', value);
  }

  /** The height given in pixels, else as last measured, else the base height. */
  get height(): number {
    return this.#length('height');
  }
  set height(value: number | Text) {
    this.#give('height', value);
  }

  get loading(): 'lazy' | 'eager' {
    return oneOf(this.#given.loading, 'lazy', 'eager');
  }
  set loading(value: Text) {
    this.#give('loading', value);
  }

  /** @attr fetchpriority */
  get fetchPriority(): 'auto' | 'high' | 'low' {
    return oneOf(this.#given.fetchPriority, 'auto', 'high', 'low');
  }
  set fetchPriority(value: Text) {
    this.#give('fetchPriority', value);
  }

  get decoding(): 'auto' | 'sync' | 'async' {
    return oneOf(this.#given.decoding, 'auto', 'sync', 'async');
  }
  set decoding(value: Text) {
    this.#give('decoding', value);
  }

  /** @attr crossorigin */
  get crossOrigin(): 'anonymous' | 'use-credentials' | null {
    return this.#given.crossOrigin === undefined
      ? null
      : oneOf(this.#given.crossOrigin, 'anonymous', 'use-credentials');
  }
  set crossOrigin(value: Text) {
    this.#give('crossOrigin', value);
  }

  /** @attr referrerpolicy */
  get referrerPolicy(): string {
    return keyword(this.#given.referrerPolicy);
  }
  set referrerPolicy(value: Text) {
    this.#give('referrerPolicy', value);
  }

  /** `disabled`, `greyscale`, `lightened` or `tinted(<colour>)`. */
  get effect(): string {
    return keyword(this.#given.effect);
  }
  set effect(value: Text) {
    this.#give('effect', value);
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
    return { url: variant.url, width, height };
  }

  /** @internal For the inspector and the development warnings. */
  get status(): Status {
    return {
      given: this.#given,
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
    await this.#loader.decode();
  }

  /** Measures again, and fetches what is needed with no wait. */
  refresh(): void {
    this.enableUpdating(true);
    this.performUpdate();
    this.#need.hurry();
  }

  protected override createRenderRoot(): ShadowRoot {
    return this.shadowRoot!;
  }

  protected override update(changed: PropertyValues): void {
    super.update(changed);
    this.#view.name(this.#given.alt ?? null);
    if (this.#isSourceNew || changed.has('image')) this.#loader.open();
    this.#isSourceNew = false;
    this.#sync();
  }

  /** Brings the layout and the custom states in line with the load. */
  #sync(): void {
    const { source, phase } = this.#loader;
    // While a new `src` is looked up, the old picture keeps its box.
    if (source || phase !== 'loading' || !this.#loader.shown) {
      this.#view.layOut(source?.base ?? source?.outline, toLength(this.#given.width), toLength(this.#given.height));
    }
    if (this.#states?.has(phase) === false) {
      this.#states.clear();
      this.#states.add(phase);
    }
  }

  #give(name: string, value: unknown): void {
    const text = value === null || value === undefined ? undefined : String(value);
    if (text === this.#given[name]) return;
    this.#given[name] = text;
    this.#isSourceNew ||= SOURCE_PROPERTIES.includes(name);
    this.requestUpdate();
  }

  /** Lit reads every property in the first update, so asking the layout here would force one for each element. */
  #length(name: keyof Size): number {
    const length = toLength(this.#given[name]);
    const known = this.#need.measurement?.box ?? this.#loader.source?.base;
    return length.endsWith('px') ? parseInt(length) : Math.round(known?.[name] ?? 0);
  }
}
