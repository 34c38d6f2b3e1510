import { html, LitElement, nothing, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import { search, type Searchable } from './search.js';

export interface Entry extends Searchable {
  /** One of the two. */
  readonly icon?: string;
  readonly src?: string;
}

/** So many more are listed each time that the end comes near. */
const STEP = 200;

const quoted = (text: string): string => `"${text.replaceAll('&', '&amp;').replaceAll('"', '&quot;')}"`;

const tagOf = ({ icon, src }: Entry): string =>
  `<mri-img ${icon ? `icon=${quoted(icon)}` : `src=${quoted(src!)} alt=""`}></mri-img>`;

/** The list is one stop for the Tab key, and the arrow keys move within it. */
function moveFocus(event: KeyboardEvent): void {
  const list = event.currentTarget as HTMLElement;
  const buttons = [...list.querySelectorAll('button')];
  const index = buttons.indexOf(event.target as HTMLButtonElement);
  const columns = getComputedStyle(list).gridTemplateColumns.split(' ').length;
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

/** Leaves the text selected if it cannot be copied. */
async function copy(field: HTMLInputElement): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(field.value);
    return true;
  } catch {
    // Plain http has no Clipboard API, as when a phone opens a catalogue on the local network.
    const focused = document.activeElement as HTMLElement;
    field.select();
    const isCopied = document.execCommand('copy');
    if (isCopied) focused.focus();
    return isCopied;
  }
}

/** Lists icons by name, searches them, and copies the tag of the one that is picked. It fires `pick` with that one. */
export class Catalogue extends LitElement {
  entries: readonly Entry[] = [];
  #query = '';
  #count = STEP;
  #picked?: Entry;
  #message = '';

  protected override createRenderRoot(): HTMLElement {
    return this;
  }

  protected override firstUpdated(): void {
    const end = this.querySelector('.end')!;
    const observer = new IntersectionObserver(async (changes) => {
      if (!changes.at(-1)!.isIntersecting || this.querySelectorAll('.icons button').length < this.#count) return;
      this.#count += STEP;
      this.requestUpdate();
      await this.updateComplete;
      // The end may still be in view.
      observer.unobserve(end);
      observer.observe(end);
    });
    observer.observe(end);
  }

  protected override render(): TemplateResult {
    const found = search(this.entries, this.#query);
    const picked = this.#picked;
    const onInput = ({ target }: Event): void => {
      this.#query = (target as HTMLInputElement).value;
      this.#count = STEP;
      this.requestUpdate();
    };
    const onKey = (event: KeyboardEvent): void => {
      if (event.key === 'Enter' && found[0]) void this.#pick(found[0]);
      if (event.key !== 'ArrowDown') return;
      event.preventDefault();
      this.querySelector<HTMLElement>('.icons button')?.focus();
    };
    return html`<div class="finder">
        <input
          type="search"
          placeholder="Search names and tags"
          aria-label="Search icons"
          autocapitalize="off"
          @input=${onInput}
          @keydown=${onKey}
        />
        <input
          class="tag"
          tabindex="-1"
          readonly
          aria-label="The icon's tag"
          placeholder="Pick an icon to copy its tag"
          .value=${picked ? tagOf(picked) : ''}
        />
        <p role="status">${found.length.toLocaleString('en')} found. ${this.#message}</p>
      </div>
      <div class="icons" @keydown=${moveFocus}>
        ${repeat(
          found.slice(0, this.#count),
          ({ name }) => name,
          (entry, i) => this.#button(entry, i),
        )}
        <div class="end"></div>
      </div>`;
  }

  #button(entry: Entry, index: number): TemplateResult {
    const { name, icon, src, aliases = [] } = entry;
    return html`<button
      title=${[name, ...aliases].join(', ')}
      tabindex=${index ? -1 : 0}
      aria-current=${entry === this.#picked}
      @click=${() => this.#pick(entry)}
    >
      <span class="tile"><mri-img icon=${icon ?? nothing} src=${src ?? nothing} alt=""></mri-img></span>${name}
    </button>`;
  }

  async #pick(entry: Entry): Promise<void> {
    this.#picked = entry;
    this.dispatchEvent(new CustomEvent('pick', { detail: entry }));
    this.requestUpdate();
    await this.updateComplete;
    const isCopied = await copy(this.querySelector('.tag')!);
    this.#message = isCopied ? `The tag of ${entry.name} is copied.` : 'Copy the selected tag.';
    this.requestUpdate();
  }
}
