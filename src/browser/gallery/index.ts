import { folderOf, urlIn } from '../../core/protocol/names.js';
import { loadAllParts, refreshManifest } from '../load/manifests/load-manifest.js';
import { manifestUrls } from '../load/page/links.js';
import { inspect } from '../inspector/index.js';
import { Model } from './model.js';
import { Offline } from './offline.js';
import type { Listed, Panel } from './panel.js';
import { Photos } from './photos.js';
import { Playground } from './playground.js';
import { Themes } from './themes.js';
import { Wall } from './wall.js';
import { Zoom } from './zoom.js';

const root = manifestUrls()[0]!;
// Another folder may have been served at this address before, and the worker would answer with its manifest.
if (navigator.serviceWorker?.controller) await refreshManifest(root);
const parts = await loadAllParts(root);
const prefix = parts[0]!.icons?.prefix;
if (prefix) document.querySelector<HTMLElement>('link[rel=mri-manifest]')!.dataset.prefix = prefix;
const named = parts.flatMap((part) =>
  part.names().map((name): Listed => ({ ...part.get(name)!, name, url: urlIn(folderOf(root), name) })),
);
// A picture may have further names, which stand for all of its files or for some.
const seen = new Set<string>();
const hasNewFile = ({ variants, tiles, appearances, monochrome }: Listed): boolean => {
  const { size } = seen;
  for (const { url } of tiles ? [tiles] : variants) {
    seen.add(url);
    // The same file is another picture where it follows the theme or the text colour.
    if (appearances) seen.add(`themed ${url}`);
    if (monochrome) seen.add(`monochrome ${url}`);
  }
  return seen.size > size;
};
const fileCount = ({ variants, appearances }: Listed): number =>
  variants.length + Object.keys(appearances ?? {}).length;
const pictures = new Set(named.toSorted((a, b) => fileCount(b) - fileCount(a)).filter(hasNewFile));
const all = named.filter((image) => pictures.has(image));
// In icon sets the heavier files are the colourful ones, which make the better first impression.
const folderWeights = new Map<string, number>();
const folder = ({ name }: Listed): string => name.slice(0, name.lastIndexOf('/') + 1);
for (const image of all) {
  folderWeights.set(folder(image), (folderWeights.get(folder(image)) ?? 0) + (image.variants[0]?.bytes ?? 0));
}
const icons = all
  .filter(({ resized }) => !resized)
  .sort((a, b) => folderWeights.get(folder(b))! - folderWeights.get(folder(a))!);
const photos = all.filter(({ resized, tiles }) => resized && !tiles);

function add<T extends Panel>(name: string, Type: new () => T, images: readonly Listed[]): T {
  customElements.define('gallery-' + name, Type);
  const panel = Object.assign(new Type(), { images });
  if (images.length) document.querySelector('main')!.append(panel);
  return panel;
}

const playground = add('playground', Playground, all);
playground.show(photos[0] ?? icons[0] ?? all[0]!);
add(
  'themes',
  Themes,
  all.filter(({ monochrome, appearances }) => monochrome || appearances),
);
add(
  'zoom',
  Zoom,
  all.filter(({ tiles }) => tiles),
);
add('wall', Wall, icons).iconPrefix = prefix;
add('photos', Photos, photos);
add('model', Model, icons.length ? icons : photos);
add('offline', Offline, all);

addEventListener('choose', (event) => {
  const { image, scrolls } = (event as CustomEvent<{ image: Listed; scrolls: boolean }>).detail;
  playground.show(image);
  if (scrolls) playground.scrollIntoView({ behavior: 'smooth', block: 'center' });
});

const inspector = document.querySelector<HTMLInputElement>('#inspector')!;
let stopInspecting: (() => void) | undefined;
function followCheckbox(): void {
  stopInspecting?.();
  stopInspecting = inspector.checked ? inspect() : undefined;
}
inspector.addEventListener('change', followCheckbox);
// It may have been ticked while the manifest was on its way.
followCheckbox();
