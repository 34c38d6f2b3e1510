import { html, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import { Panel, valueOf } from './panel.js';

const MAX_LISTED = 2500;
const SIZES = [16, 24, 32, 64];

/** The wall is one stop for the Tab key, and the arrow keys move within it. */
function moveFocus(event: KeyboardEvent): void {
  const wall = event.currentTarget as HTMLElement;
  const buttons = [...wall.querySelectorAll('button')];
  const index = buttons.indexOf(event.target as HTMLButtonElement);
  const columns = getComputedStyle(wall).gridTemplateColumns.split(' ').length;
  const steps = {
    ArrowLeft: -1,
    ArrowRight: 1,
    ArrowUp: -columns,
    ArrowDown: columns,
    Home: -index,
    End: buttons.length - 1 - index,
  };
  if (!(event.key in steps) || event.altKey) return;
  event.preventDefault();
  buttons[index + steps[event.key as keyof typeof steps]]?.focus();
}

export class Wall extends Panel {
  #search = '';
  #size = 32;

  protected override render(): TemplateResult {
    const found = this.images.filter(({ name }) => name.toLowerCase().includes(this.#search));
    const search = (event: Event): void => {
      this.#search = valueOf(event).trim().toLowerCase().normalize();
      this.requestUpdate();
    };
    const resize = (event: Event): void => {
      this.#size = Number(valueOf(event));
      this.requestUpdate();
    };
    return html`<div class="bar">
        <div>
          <h2>Icons</h2>
          <p>
            ${found.length.toLocaleString('en')}
            found${found.length > MAX_LISTED ? `; the first ${MAX_LISTED} are listed` : ''}. Only those near the view
            are fetched. Pick one, with a click or the arrow keys, to try it above.
          </p>
        </div>
        <div class="row">
          <select aria-label="Icon size" @change=${resize}>
            ${SIZES.map((size) => html`<option value=${size} ?selected=${size === this.#size}>${size} px</option>`)}
          </select>
          <input type="search" placeholder="Search" aria-label="Search icons" @input=${search} />
        </div>
      </div>
      <div class="card section wall" style="--icon: ${this.#size}px" @keydown=${moveFocus}>
        ${repeat(
          found.slice(0, MAX_LISTED),
          ({ name }) => name,
          (image, i) =>
            html`<button title=${image.name} tabindex=${i ? -1 : 0} @click=${() => this.choose(image)}>
              <mri-img src=${image.url} alt=${image.name}></mri-img>
            </button>`,
        )}
      </div>`;
  }
}
