// The script of the page that `mri-img build --catalogue` writes.
import { Catalogue } from './catalogue.js';
import type { Searchable } from './search.js';

customElements.define('mri-catalogue', Catalogue);

const { prefix } = document.querySelector<HTMLElement>('link[data-prefix]')!.dataset;
const icons = JSON.parse(document.getElementById('icons')!.textContent) as Searchable[];
const entries = icons.map((each) => ({ ...each, icon: `${prefix}:${each.name}` }));
document.querySelector('main')!.append(Object.assign(new Catalogue(), { entries }));
