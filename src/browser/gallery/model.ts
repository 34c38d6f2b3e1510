import { html, type TemplateResult } from 'lit';
import { until } from 'lit/directives/until.js';
import { affine, composite, drawImage, loadImage, paintImage, type ImageLike } from '../image/index.js';
import { Panel, valueOf } from './panel.js';

/** A count in the top right corner. The badge is painted at whatever size the whole is drawn. */
async function withBadge(url: string): Promise<ImageLike> {
  const icon = await loadImage(url);
  const badge = paintImage(20, 20, (context) => {
    context.arc(10, 10, 10, 0, 2 * Math.PI);
    Object.assign(context, { fillStyle: '#d92d20' }).fill();
    Object.assign(context, { fillStyle: '#fff', font: 'bold 14px sans-serif', textAlign: 'center' }).fillText(
      '3',
      10,
      15,
    );
  });
  const side = Math.min(icon.width, icon.height) * 0.45;
  return composite(icon, affine(badge, { a: side / 20, d: side / 20, e: icon.width - side }));
}

/** The programmatic model at work. */
export class Model extends Panel {
  #isDisabled = true;
  #zoom = 2;
  #drawn?: Promise<ImageLike>;
  #badged?: Promise<ImageLike>;

  protected override render(): TemplateResult {
    const toggle = (): void => {
      this.#isDisabled = !this.#isDisabled;
      this.requestUpdate();
    };
    const zoom = (event: Event): void => {
      this.#zoom = Number(valueOf(event));
      void this.#paint();
    };
    const tools = this.images.slice(0, 4).map(({ url, name }, i, all) => {
      const isOff = this.#isDisabled && i >= all.length / 2;
      return html`<button ?disabled=${isOff}>
        <mri-img src=${url} alt=${name} width="32" effect=${isOff ? 'disabled' : ''}></mri-img>
      </button>`;
    });
    this.#badged ??= withBadge(this.images[0]!.url);

    return html`<h2>In code</h2>
      <p>Derived, drawn and composed images fetch one variant each, as the element does.</p>
      <div class="section model">
        <figure class="card">
          <figcaption><code>effect="disabled"</code></figcaption>
          <div class="sample">${tools}</div>
          <label><input type="checkbox" checked @change=${toggle} /> Disable half of them</label>
        </figure>
        <figure class="card">
          <figcaption><code>drawImage(ctx, image)</code></figcaption>
          <canvas role="img" aria-label="An image on a canvas"></canvas>
          <input type="range" aria-label="Zoom the canvas" min="0.5" max="12" step="0.25" value="2" @input=${zoom} />
        </figure>
        <figure class="card">
          <figcaption><code>composite(icon, badge)</code></figcaption>
          <div class="sample">
            <mri-img alt="An image with a badge" height="96" .image=${until(this.#badged, null)}></mri-img>
          </div>
          <p>A rendering chain on an element.</p>
        </figure>
      </div>`;
  }

  protected override firstUpdated(): void {
    new ResizeObserver(() => void this.#paint()).observe(this.querySelector('canvas')!);
  }

  readonly #paint = async (): Promise<void> => {
    const listed = this.images[1] ?? this.images[0]!;
    const image = await (this.#drawn ??= loadImage(listed.url));
    const canvas = this.querySelector('canvas')!;
    canvas.width = canvas.clientWidth * devicePixelRatio;
    canvas.height = canvas.clientHeight * devicePixelRatio;
    const scale = this.#zoom * devicePixelRatio;
    const width = (32 * listed.width) / listed.height;
    const context = canvas.getContext('2d')!;
    context.setTransform(scale, 0, 0, scale, Math.round(canvas.width / 2), Math.round(canvas.height / 2));
    drawImage(context, image, -width / 2, -16, width, 32, { repaint: this.#paint });
  };
}
