import { html, type TemplateResult } from 'lit';
import { Panel, valueOf, type Listed } from './panel.js';

const MAX_LISTED = 16;

const labelOf = ({ name }: Listed): string => name.replace(/^.*\/|\.\w+$/g, '');

/** Images that follow the text colour, and those with artwork for each theme. */
export class Themes extends Panel {
  protected override render(): TemplateResult {
    const tools = this.images.filter(({ monochrome }) => monochrome).slice(0, MAX_LISTED);
    const themed = this.images.filter(({ appearances }) => appearances).slice(0, MAX_LISTED);
    const toggle = ({ currentTarget }: Event): void => {
      const button = currentTarget as HTMLElement;
      button.ariaPressed = String(button.ariaPressed !== 'true');
    };
    const setTheme = (event: Event): void => {
      document.documentElement.dataset.theme = valueOf(event);
    };
    return html`<div class="bar">
        <h2>In your theme</h2>
        <select id="theme" aria-label="Theme" autocomplete="off" @change=${setTheme}>
          <option value="auto">System theme</option>
          <option value="light">Light</option>
          <option value="dark">Dark</option>
          <option value="contrast">High contrast</option>
        </select>
      </div>
      <div class="section model">
        <figure class="card" ?hidden=${!tools.length}>
          <figcaption><code>monochrome</code></figcaption>
          <div class="toolbar" role="group" aria-label="Tools">
            ${tools.map(
              (image, i) =>
                html`<button aria-pressed=${i === 0} @click=${toggle}>
                  <mri-img src=${image.url} alt=${labelOf(image)}></mri-img>
                </button>`,
            )}
          </div>
          <p>One file each, painted in the text colour. Hover or press one.</p>
        </figure>
        <figure class="card" ?hidden=${!themed.length}>
          <figcaption><code>appearance="auto"</code></figcaption>
          <div class="row themed">
            ${themed.map((image) => html`<mri-img src=${image.url} alt=${labelOf(image)} height="48"></mri-img>`)}
          </div>
          <p>Dark and high-contrast artwork, fetched only when it is in use.</p>
        </figure>
      </div>`;
  }
}
