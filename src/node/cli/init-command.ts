import { join } from 'node:path';
import { findManifests, prefixOf } from '../build/find-manifests.js';
import { copyScripts, ICON_SCRIPT_FILE, SCRIPT_FILE, WORKER_FILE } from '../build/ready-files.js';
import { MANIFEST_FILE } from '../../core/manifest/built-form.js';
import { urlIn } from '../../core/protocol/names.js';
import { headTags, tagText } from '../markup/head-tags.js';
import type { Command } from './command.js';

export const initCommand: Command = {
  argument: '<site root>',
  summary: 'Copy in the element and the worker, and print the tags for your pages',
  examples: [['site', 'For a site whose pages are in the folder "site"']],
  flags: { dev: { help: 'Copy the development build, which warns of mistakes in markup' } },
  async run(root, { dev }) {
    copyScripts(root, !!dev);
    const found = findManifests(root).map((path) => ({ href: urlIn('/', path), prefix: prefixOf(join(root, path)) }));
    const hasOnlyIcons = found.length > 0 && found.every(({ prefix }) => prefix);
    const script = '/' + (hasOnlyIcons ? ICON_SCRIPT_FILE : SCRIPT_FILE);
    const tags = headTags(found.length ? found : [`/img/${MANIFEST_FILE}`], '/' + WORKER_FILE, script);
    console.error(
      `Copied mri-img.js, mri-icon.js, mri-img/ and ${WORKER_FILE} to ${root}. Put these tags in each page's <head>:\n`,
    );
    console.log(tags.map(tagText).join('\n'));
    console.error(`\nTo keep visited pages for offline use as well, write href="/${WORKER_FILE}?pages".`);
    return 0;
  },
};
