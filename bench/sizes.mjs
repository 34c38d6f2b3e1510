import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { ICONS, ROOT } from '../test/support/files.js';
import { iconSet } from './icon-set.mjs';
import { printTable } from './report.mjs';
import { builtSite } from './site.mjs';

const gzipped = (...path) => gzipSync(readFileSync(join(...path))).length;

export default async function sizes() {
  const large = await builtSite(iconSet(20_000, ['32', '32@2x', '128', 'svg']));
  const shards = JSON.parse(readFileSync(large.manifest)).shards.map(([, hash]) =>
    gzipped(large.root, 'img/mri-files', hash + '.json'),
  );
  const worst = shards
    .sort((a, b) => b - a)
    .slice(0, 20)
    .reduce((sum, bytes) => sum + bytes, gzipped(large.manifest));
  printTable('Gzipped bytes', [
    { '': 'mri-img.js', Bytes: gzipped(ROOT, 'dist/browser/mri-img.js') },
    { '': 'mri-icon.js', Bytes: gzipped(ROOT, 'dist/browser/mri-icon.js') },
    { '': 'mri-sw.js', Bytes: gzipped(ROOT, 'dist/browser/mri-sw.js') },
    { '': 'The script that mri-img site links', Bytes: gzipped(ROOT, 'dist/site/images.js') },
    { '': 'Manifest for 20 of 20,000 icons (4 variants each), at worst', Bytes: worst },
    { '': 'Whole manifest of 1,936 icons', Bytes: gzipped((await builtSite(ICONS)).manifest) },
  ]);
}
