import { html, type TemplateResult } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import { styleMap } from 'lit/directives/style-map.js';
import { formatBytes } from '../../core/helpers/format-bytes.js';
import { HINTS } from '../../core/selection/hint.js';
import { atWidth } from '../../core/selection/ladder.js';
import type { Variant } from '../../core/manifest/manifest.js';
import { requestSize } from '../../core/selection/request-size.js';
import { toRequestUrl } from '../../core/protocol/request-url.js';
import { isEnough, rankVariants, toNeed } from '../../core/selection/resolve.js';
import type { Size } from '../../core/helpers/size.js';
import { srcsetOf } from '../../core/selection/srcset.js';
import { workerLink } from '../load/worker/worker-link.js';
import { onStatus } from '../inspector/on-status.js';
import { Panel, valueOf, type Listed } from './panel.js';

const FITS = ['contain', 'cover', 'fill', 'none', 'scale-down'];

/** Says why a file is not the one that the need calls for, where the reason is not the way of choosing. */
function noteOn({ variants }: Listed, file: Variant, need: Size, isOurs: boolean): string {
  const best = rankVariants(variants, need)[0];
  if (!best) return '';
  if (!isEnough(file, need)) return file.width >= best.width ? 'This is the largest file there is.' : '';
  return isOurs && file.width > best.width ? 'It kept the larger file that it had, and fetched nothing more.' : '';
}

/** Ours beside a native `srcset` image, in the same box and with the same files. */
export class Playground extends Panel {
  #image?: Listed;
  readonly #values = { size: '80', zoom: '4', turn: '0', fit: 'contain', hint: 'default' };
  readonly #bytes = new Map<string, string>();

  constructor() {
    super();
    onStatus((element) => this.contains(element) && this.requestUpdate());
  }

  show(image: Listed): void {
    this.#image = image;
    this.#values.size = String(Math.min(80, image.width));
    this.requestUpdate();
  }

  protected override render(): TemplateResult {
    const image = this.#image!;
    const { size, zoom, turn, fit, hint } = this.#values;
    const style = styleMap({
      width: size + 'px',
      height: size + 'px',
      scale: zoom,
      rotate: turn + 'deg',
      objectFit: fit,
    });
    const ours = this.querySelector('mri-img')?.status;
    const drawing = ours?.measurement?.drawing;
    const need = drawing && toNeed(requestSize({ ...drawing, hint: 'size-fit' }));
    const native = this.querySelector('img');
    const nativeFile = native?.naturalWidth ? image.variants.find(({ url }) => url === native.currentSrc) : undefined;
    const hasNativeFailed = !!native?.complete && !native.naturalWidth;
    const nativeImage = html`<picture>
      <source type="image/avif" sizes="${size}px" srcset=${srcsetOf(image, true)} />
      <img
        alt="${image.name}, by srcset"
        sizes="${size}px"
        srcset=${srcsetOf(image)}
        style=${style}
        ?hidden=${hasNativeFailed}
        @load=${() => this.requestUpdate()}
        @error=${() => this.requestUpdate()}
      />
    </picture>`;
    const ourImage = html`<mri-img
      alt="${image.name}, by mri-img"
      src=${image.url}
      hint=${hint}
      loading="eager"
      style=${style}
    ></mri-img>`;

    return html`<div class="playground">
      ${this.#figure('<img srcset>', keyed(image, nativeImage), need, nativeFile, false, hasNativeFailed)}
      ${this.#figure('<mri-img>', keyed(image, ourImage), need, ours?.picture?.variant, true, false)}
      <div class="card controls">
        ${this.#slider('size', 'Box', 'px', 16, 240, 1)} ${this.#slider('zoom', 'Scale', '×', 0.5, 8, 0.25)}
        ${this.#slider('turn', 'Rotate', '°', 0, 360, 5)} ${this.#select('fit', 'object-fit', FITS)}
        ${this.#select('hint', 'hint', HINTS)}
      </div>
    </div>`;
  }

  #figure(
    title: string,
    content: unknown,
    need: Size | undefined,
    file: Variant | undefined,
    isOurs: boolean,
    hasFailed: boolean,
  ): TemplateResult {
    let verdict = hasFailed ? 'missing' : '';
    if (need && file) verdict = isEnough(file, need) ? 'sharp' : 'blurry';
    const text = (size?: Size): string => {
      if (!size) return '…';
      return size.width < Infinity ? `${size.width} × ${size.height}` : 'vector';
    };
    return html`<figure class="card">
      <figcaption><code>${title}</code><span class=${verdict}>${verdict || '…'}</span></figcaption>
      <div class="stage">${content}</div>
      <dl>
        <dt>Needed</dt>
        <dd>${text(need)}</dd>
        <dt>File</dt>
        <dd>${text(file)}</dd>
        <dt>Bytes</dt>
        <dd>${file ? this.#bytesOf(file, isOurs) : '…'}</dd>
      </dl>
      <p class="note">
        ${hasFailed ? 'Its file did not load. Nothing keeps it for offline use.' : need && file && noteOn(this.#image!, file, need, isOurs)}
      </p>
    </figure>`;
  }

  /** Reads the file back from the cache that holds it. */
  #bytesOf(file: Variant, isOurs: boolean): string {
    if (!this.#bytes.has(file.url)) {
      const image = this.#image!;
      const url =
        isOurs && workerLink.isUp
          ? toRequestUrl(image.url, file.width < Infinity ? file : atWidth(image, 9999))
          : file.url;
      this.#bytes.set(file.url, '…');
      void fetch(url, { cache: 'force-cache' })
        .then(
          async (response) => formatBytes((await response.blob()).size),
          () => 'unknown',
        )
        .then((bytes) => {
          this.#bytes.set(file.url, bytes);
          this.requestUpdate();
        });
    }
    return this.#bytes.get(file.url)!;
  }

  #setter(name: string): (event: Event) => void {
    return (event) => {
      Object.assign(this.#values, { [name]: valueOf(event) });
      this.requestUpdate();
    };
  }

  #slider(
    name: 'size' | 'zoom' | 'turn',
    label: string,
    unit: string,
    min: number,
    max: number,
    step: number,
  ): TemplateResult {
    const value = this.#values[name];
    return html`<label for=${name}
      >${label} <output>${value}${unit}</output>
      <input id=${name} type="range" min=${min} max=${max} step=${step} .value=${value} @input=${this.#setter(name)}
    /></label>`;
  }

  #select(name: string, label: string, options: readonly string[]): TemplateResult {
    return html`<label
      >${label}<select id=${name} @input=${this.#setter(name)}>
        ${options.map((option) => html`<option>${option}</option>`)}
      </select></label
    >`;
  }
}
