import { LitElement } from 'lit';
import type { ManifestImage } from '../../core/manifest/manifest.js';

export interface Listed extends ManifestImage {
  readonly name: string;
  readonly url: string;
}

/** One section of the page. Panels draw into the document, so that one style sheet serves them all. */
export class Panel extends LitElement {
  images: readonly Listed[] = [];

  protected override createRenderRoot(): HTMLElement {
    return this;
  }

  /** Shows an image in the playground. */
  protected choose(image: Listed, scrolls = true): void {
    this.dispatchEvent(new CustomEvent('choose', { detail: { image, scrolls }, bubbles: true }));
  }
}

export const valueOf = ({ target }: Event): string => (target as HTMLInputElement).value;
