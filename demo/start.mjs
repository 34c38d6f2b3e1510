// Serves the gallery for real data: cryptocurrency-icons (CC0) as a supplied set and as artwork for each theme, icons of
// lucide-static (ISC) as a toolbar, and flags from svg-country-flags (public domain) as lone masters.
// The picture to zoom into is generated.
import { cpSync, existsSync, mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { drawFractal } from './fractal.mjs';

const FLAGS = ['ad', 'bt', 'bz', 'ec', 'ki', 'lk', 'me', 'mx'];
const TOOLS = ['bold', 'italic', 'underline', 'link', 'list', 'image', 'undo', 'redo', 'save', 'trash'];
const COINS = ['btc', 'eth', 'ltc', 'xmr', 'dot', 'sol'];
/** The package's style for each suffix. */
const STYLES = { '': 'color', _dark: 'white', '.contrast-white': 'black', '.contrast-black': 'white' };

const root = join(import.meta.dirname, '..');
const source = join(root, '.cache/demo');
const copy = (from, to) => cpSync(join(root, 'node_modules', from), join(source, to));

rmSync(source, { recursive: true, force: true });
mkdirSync(source, { recursive: true });
symlinkSync(join(root, 'node_modules/cryptocurrency-icons'), join(source, 'icons'), 'junction');
for (const code of FLAGS) copy(`svg-country-flags/png1000px/${code}.png`, `flags/${code}.png`);
for (const name of TOOLS) copy(`lucide-static/icons/${name}.svg`, `tools/${name}.svg`);
for (const coin of COINS) {
  for (const [suffix, style] of Object.entries(STYLES)) {
    copy(`cryptocurrency-icons/svg/${style}/${coin}.svg`, `themed/${coin}${suffix}.svg`);
  }
}
await drawFractal(join(source, 'julia-set.jpg'));

if (!existsSync(join(root, 'dist/gallery'))) await import('../scripts/build.mjs');
const { buildGallery, serveGallery } = await import('../dist/src/node/cli/serve-command.js');
const { numberFlag } = await import('../dist/src/node/cli/build-command.js');
const { addReport } = await import('./sample-site.mjs');

const port = numberFlag(parseArgs({ options: { port: { type: 'string' } } }).values, 'port');
// That icon is not the size that its folder says, and would start the demo with a warning.
const flags = {
  prefix: 'demo',
  exclude: ['icons/32/color/spacehbit.png'],
  tiles: true,
  appearances: true,
  monochrome: ['tools'],
};
const gallery = await buildGallery(source, flags);
addReport(gallery.root);
await serveGallery(gallery, port).catch((error) => {
  console.error(`error ${error.message}`);
  process.exit(2);
});
