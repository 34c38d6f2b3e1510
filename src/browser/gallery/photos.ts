import { html, type TemplateResult } from 'lit';
import { Panel } from './panel.js';

export class Photos extends Panel {
  protected override render(): TemplateResult {
    return html`<h2>Resized from one master</h2>
      <p>Each is cropped by <code>object-fit: cover</code>, and fetches the size that the crop needs.</p>
      <div class="section photos">
        ${this.images.map((image) => html`<button @click=${() => this.choose(image)}><mri-img src=${image.url} alt=""></mri-img>${image.name}</button>`)}
      </div>`;
  }
}
