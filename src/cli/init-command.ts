import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readyFolder, WORKER_FILE } from '../build/ready-files.js';
import { MANIFEST_FILE } from '../core/built-form.js';
import { MriError } from '../core/mri-error.js';
import { urlIn } from '../core/names.js';
import type { Command } from './command.js';

/** Chunks of an earlier release stay, since pages that are open may still ask for them. */
export function copyScripts(root: string, isDevelopment: boolean): void {
  for (const name of ['mri-img.js', WORKER_FILE]) {
    const path = join(root, name);
    if (existsSync(path) && !readFileSync(path, 'utf8').startsWith('/* mri-img */')) {
      throw new MriError('output-conflict', `${path} is not a file of mri-img's, and would be lost. Rename it first.`);
    }
  }
  cpSync(readyFolder(isDevelopment ? 'browser-dev' : 'browser'), root, { recursive: true });
}

/** Looks a few folders deep, which is where a build's output lies. */
function findManifests(folder: string, depth: number): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    if (entry.name === MANIFEST_FILE) return entry.name;
    const isSearched = entry.isDirectory() && depth > 0 && !/^(\.|node_modules$|mri-files$)/.test(entry.name);
    return isSearched ? findManifests(join(folder, entry.name), depth - 1).map((path) => `${entry.name}/${path}`) : [];
  });
}

export const initCommand: Command = {
  argument: '<site root>',
  summary: 'Copy in the element and the worker, and print the tags for your pages',
  flags: { dev: { help: 'Copy the development build, which warns of mistakes in markup' } },
  async run(root, { dev }) {
    copyScripts(root, !!dev);
    const found = findManifests(root, 3);
    console.error(`Copied mri-img.js, mri-img/ and ${WORKER_FILE} to ${root}. Put these tags in each page's <head>:\n`);
    for (const path of found.length ? found : [`img/${MANIFEST_FILE}`]) {
      console.log(`<link rel="mri-manifest" href="${urlIn('/', path)}">`);
    }
    console.log(`<link rel="mri-worker" href="/${WORKER_FILE}">\n<script type="module" src="/mri-img.js"></script>`);
    console.error(`\nTo keep visited pages for offline use as well, write href="/${WORKER_FILE}?pages".`);
    return 0;
  },
};
