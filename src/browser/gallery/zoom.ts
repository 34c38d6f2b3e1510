import Panzoom, { type PanzoomObject } from '@panzoom/panzoom';
import { html, type TemplateResult } from 'lit';
import { formatBytes } from '../../core/helpers/format-bytes.js';
import { page } from '../load/page/page.js';
import type { TileNews } from '../load/tiles/tile-fetcher.js';
import { Panel } from './panel.js';

const KEY_PAN_PX = 80;
/** A wheel that was scrolling the page this recently goes on doing so. */
const SCROLL_PAUSE_MS = 400;
const ARROWS: Record<string, [x: number, y: number]> = {
  ArrowLeft: [1, 0],
  ArrowRight: [-1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

/** The plain tag under a pan-and-zoom library that knows nothing of it. */
export class Zoom extends Panel {
  #panzoom?: PanzoomObject;
  #scrolledAt = -Infinity;
  readonly #bytes = { fetched: 0, stored: 0 };

  constructor() {
    super();
    addEventListener('wheel', ({ defaultPrevented, timeStamp }) => {
      if (!defaultPrevented) this.#scrolledAt = timeStamp;
    });
    page.events.addEventListener('tile', (event) => {
      const { url, bytes, from } = (event as CustomEvent<TileNews>).detail;
      if (url !== this.images[0]?.url) return;
      this.#bytes[from === 'cache' ? 'stored' : 'fetched'] += bytes;
      this.requestUpdate();
    });
  }

  protected override render(): TemplateResult {
    const { url, name, width, height, tiles } = this.images[0]!;
    const { fetched, stored } = this.#bytes;
    const whole = tiles!.facts?.bytes ?? 0;
    return html`<div class="bar">
        <div>
          <h2>Deep zoom</h2>
          <p>
            ${((width * height) / 1e6).toFixed(0)} megapixels in the same tag. Use the wheel, a pinch, or <kbd>+</kbd>
            <kbd>−</kbd> <kbd>0</kbd> and the arrow keys.
          </p>
        </div>
        <div class="row">
          <button aria-label="Zoom out" @click=${() => this.#panzoom!.zoomOut()}>−</button>
          <button aria-label="Zoom in" @click=${() => this.#panzoom!.zoomIn()}>+</button>
        </div>
      </div>
      <div
        class="section zoom"
        tabindex="0"
        role="group"
        aria-label="A picture to pan and zoom"
        @keydown=${this.#key}
        @wheel=${this.#wheel}
      >
        <mri-img src=${url} alt=${name} draggable="false"></mri-img>
      </div>
      <progress aria-label="Share of the whole picture" max=${whole} value=${fetched}></progress>
      <p id="tile-bytes">
        ${formatBytes(fetched)} of tiles fetched${stored ? `, and ${formatBytes(stored)} read from storage` : ''}. The
        whole picture is ${formatBytes(whole)}.
      </p>`;
  }

  protected override firstUpdated(): void {
    const image = this.querySelector('mri-img')!;
    const maxScale = Math.max(1, this.images[0]!.width / image.parentElement!.clientWidth) * 2;
    const handleStartEvent = (event: Event): void => {
      event.preventDefault();
      image.parentElement!.focus({ preventScroll: true });
    };
    // Panzoom measures the picture, and in mid-animation would not zoom all the way out.
    const panzoom = Panzoom(image, {
      minScale: 1,
      maxScale,
      step: 0.6,
      contain: 'outside',
      duration: 0,
      handleStartEvent,
    });
    this.#panzoom = panzoom;
    // A finger scrolls the page until there is something to pan.
    const setTouchAction = (): void => panzoom.setOptions({ touchAction: this.#isZoomedIn ? 'none' : 'pan-y' });
    image.addEventListener('panzoomchange', setTouchAction);
    setTouchAction();
  }

  get #isZoomedIn(): boolean {
    return this.#panzoom!.getScale() > 1.001;
  }

  readonly #wheel = (event: WheelEvent): void => {
    const isScrolling = event.deltaY >= 0 || event.timeStamp - this.#scrolledAt < SCROLL_PAUSE_MS;
    if (this.#isZoomedIn || event.ctrlKey || !isScrolling) this.#panzoom!.zoomWithWheel(event);
  };

  readonly #key = (event: KeyboardEvent): void => {
    const panzoom = this.#panzoom!;
    const arrow = ARROWS[event.key];
    const step = KEY_PAN_PX / panzoom.getScale();
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (arrow) panzoom.pan(arrow[0] * step, arrow[1] * step, { relative: true });
    else if (event.key === '+' || event.key === '=') panzoom.zoomIn();
    else if (event.key === '-') panzoom.zoomOut();
    else if (event.key === '0') panzoom.reset();
    else return;
    event.preventDefault();
  };
}
