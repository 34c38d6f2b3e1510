import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { colorOf, handWritten } from '../support/e2e.js';
import { ROOT, svg } from '../support/files.js';
import { TAGS } from '../support/site.js';

export const RELEASE = join(ROOT, 'test/fixtures/release-0.1.0');
const BUILD_OUTPUT = join(ROOT, 'test/fixtures/format-1');

export const useReleasedScripts = (site) => cpSync(join(RELEASE, 'browser'), site.root, { recursive: true });

export const tagsFor = (images) =>
  images.map(([src, width]) => `<mri-img src="${src}" alt="" width="${width}"></mri-img>`).join('');

/** What the stored visit saw, as `[src, width, colour]`: a batch, a hand-written file, a vector and a sharded set. */
export const SEEN = [
  ...[0, 1, 2, 3].map((i) => [`img/i${i}.png`, 32, colorOf(i, 32)]),
  ['hand/i1.png', 64, colorOf(1, 64)],
  ['hand/logo.svg', 40, [0, 128, 0]],
  ['sharded/i2.png', 16, colorOf(2, 16)],
];

/** What it prefetched, and never showed. */
export const PINNED = [0, 1].map((i) => [`img/i${i}.png`, 64, colorOf(i, 64)]);

/** Writes the site that the stored visit was made to, less its scripts, and returns its page's URL. */
export async function writeVisitedSite(site) {
  for (const folder of ['img', 'sharded']) cpSync(BUILD_OUTPUT, join(site.root, folder), { recursive: true });
  const hand = Object.entries(handWritten(2)).map(([path, contents]) => [path.replace('img/', 'hand/'), contents]);
  const files = Object.fromEntries(hand);
  const manifest = JSON.parse(files['hand/mri-manifest.json']);
  manifest.images['logo.svg'] = { width: 16, height: 16, variants: [{ url: 'logo.svg' }] };
  await site.write({
    ...files,
    'hand/mri-manifest.json': JSON.stringify(manifest),
    'hand/logo.svg': svg(16, 'green'),
    'sharded/mri-files/00000000.json': readFileSync(join(BUILD_OUTPUT, 'mri-manifest.json')),
    'sharded/mri-manifest.json': JSON.stringify({ version: 1, shapes: [], rows: [], shards: [['i0.png', '00000000']] }),
    'site.css': 'mri-img { margin-right: 7px }',
  });
  const links = ['hand', 'sharded'].map((folder) => `<link rel="mri-manifest" href="${folder}/mri-manifest.json">`);
  return site.page(tagsFor(SEEN) + tagsFor([['img/photo.jpg', 130]]), {
    head: `<link rel="stylesheet" href="site.css">${links.join('')}${TAGS()}`,
  });
}
