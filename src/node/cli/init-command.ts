import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { copyScripts, SCRIPT_FILE, WORKER_FILE } from '../build/ready-files.js';
import { MANIFEST_FILE } from '../../core/manifest/built-form.js';
import { urlIn } from '../../core/protocol/names.js';
import { headTags, tagText } from '../markup/head-tags.js';
import type { Command } from './command.js';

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
  examples: [['site', 'For a site whose pages are in the folder "site"']],
  flags: { dev: { help: 'Copy the development build, which warns of mistakes in markup' } },
  async run(root, { dev }) {
    copyScripts(root, !!dev);
    const found = findManifests(root, 3);
    console.error(`Copied mri-img.js, mri-img/ and ${WORKER_FILE} to ${root}. Put these tags in each page's <head>:\n`);
    const manifests = (found.length ? found : [`img/${MANIFEST_FILE}`]).map((path) => urlIn('/', path));
    console.log(
      headTags(manifests, '/' + WORKER_FILE, '/' + SCRIPT_FILE)
        .map(tagText)
        .join('\n'),
    );
    console.error(`\nTo keep visited pages for offline use as well, write href="/${WORKER_FILE}?pages".`);
    return 0;
  },
};
