// Builds everything that the package ships: modules with their types, the ready files and the element's description.
import { execFile } from 'node:child_process';
import { chmodSync, rmSync } from 'node:fs';
import { promisify } from 'node:util';

const run = (script, ...args) =>
  promisify(execFile)(process.execPath, [`node_modules/${script}`, ...args]).catch(({ stdout, stderr }) => {
    console.error(stdout + stderr);
    process.exit(1);
  });

rmSync('dist', { recursive: true, force: true });
await Promise.all([
  // Both projects write the shared modules, so they take turns. `npm run typecheck` checks the types.
  run('typescript/bin/tsc', '-p', 'sw', '--noCheck').then(() => run('typescript/bin/tsc', '-p', '.', '--noCheck')),
  import('./bundle.mjs'),
  run('@custom-elements-manifest/analyzer/cem.js', 'analyze', '--config', 'scripts/describe-element.mjs'),
]);
chmodSync('dist/src/node/cli/bin.cjs', 0o755);
// These reach users only as bundles.
rmSync('dist/src/browser/catalogue', { recursive: true });
rmSync('dist/src/browser/gallery', { recursive: true });
rmSync('dist/src/browser/page-script', { recursive: true });
rmSync('dist/src/browser/ready.js');
for (const name of ['mri-sw', 'mri-site-sw', 'mri-route']) rmSync(`dist/sw/${name}.js`);
