import { html, type TemplateResult } from 'lit';
import { iconName } from '../../core/manifest/icon-set.js';
import { Catalogue, type Entry } from '../catalogue/catalogue.js';
import { Panel, type Listed } from './panel.js';

customElements.define('mri-catalogue', Catalogue);

export class Wall extends Panel {
  /** Set where the folder is served as a named set. */
  iconPrefix?: string;

  protected override render(): TemplateResult {
    const prefix = this.iconPrefix;
    const entries = this.images.map((image): Entry & { image: Listed } => {
      const name = prefix ? iconName(image.name) : image.name;
      return { image, name, ...(prefix ? { icon: `${prefix}:${name}` } : { src: new URL(image.url).pathname }) };
    });
    return html`<h2>Icons</h2>
      <p>
        This is the page that <code>mri-img build --catalogue</code> writes. The icon that you pick also shows in the
        playground above.
      </p>
      <mri-catalogue
        class="card section wall"
        .entries=${entries}
        @pick=${({ detail }: CustomEvent<{ image: Listed }>) => this.choose(detail.image, false)}
      ></mri-catalogue>`;
  }
}
