import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const WORKER_FILE = 'mri-sw.js';

/** A folder of the package's ready-made browser files. */
export const readyFolder = (name: 'browser' | 'browser-dev' | 'gallery'): string =>
  fileURLToPath(new URL(`../../${name}/`, import.meta.url));

/** The ready worker, set to keep other scripts than its own. Its first line holds the list. */
export const readyWorker = (scripts: readonly string[], release: string): string =>
  readFileSync(readyFolder('browser') + WORKER_FILE, 'utf8').replace(
    /^.*/,
    () => `/* mri-img */ const SCRIPTS = ${JSON.stringify(scripts)}, RELEASE = ${JSON.stringify(release)};`,
  );
