// Serves the gallery for real data: cryptocurrency-icons (CC0) as a supplied set, and flags from svg-country-flags
// (public domain) as lone masters.
import { cpSync, existsSync, mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';

const FLAGS = ['ad', 'bt', 'bz', 'ec', 'ki', 'lk', 'me', 'mx'];
const root = join(import.meta.dirname, '..');
const source = join(root, '.cache/demo');

rmSync(source, { recursive: true, force: true });
mkdirSync(join(source, 'flags'), { recursive: true });
symlinkSync(join(root, 'node_modules/cryptocurrency-icons'), join(source, 'icons'), 'junction');
for (const code of FLAGS)
  cpSync(join(root, `node_modules/svg-country-flags/png1000px/${code}.png`), join(source, `flags/${code}.png`));

if (!existsSync(join(root, 'dist/gallery'))) await import('../scripts/build.mjs');
process.argv.splice(2, 0, 'serve', source);
await import('../dist/src/cli/bin.cjs');
