// What a set publishes beside its icons: the types of its names, and a page to search it.
import { existsSync, readFileSync } from 'node:fs';
import { MANIFEST_FILE } from '../../../core/manifest/built-form.js';
import { iconName } from '../../../core/manifest/icon-set.js';
import { MriError } from '../../../core/mri-error.js';
import { memo } from '../../../core/helpers/memo.js';
import { headTags, tagText } from '../../markup/head-tags.js';
import { scriptJson } from '../../markup/html.js';
import type { OutputFolder } from '../../store/output-folder.js';
import type { BuiltImage } from '../make/build-image.js';
import type { Settled } from '../options.js';
import { ICON_SCRIPT_FILE, readyFolder, readyScripts } from '../ready-files.js';
import { targetOf, type IconNames } from './icon-names.js';

const TYPES_FILE = 'mri-icons.d.ts';
const PAGE_FILE = 'index.html';
const PAGE_FOLDER = 'mri-catalogue/';
const PAGE_MARK = '<meta name="generator" content="mri-img">';

function typesText(prefix: string, images: readonly BuiltImage[]): string {
  const names = [...new Set(images.map(({ name }) => `\n      | ${JSON.stringify(iconName(name))}`))];
  return `// Written by mri-img build. Include it in your tsconfig.json.
declare global {
  interface MriIconSets {
    ${JSON.stringify(prefix)}:${names.join('')};
  }
}
export {};
`;
}

function pageText(prefix: string, images: readonly BuiltImage[], names: IconNames): string {
  const words = new Map<string, { aliases: string[]; tags: string[] }>();
  const wordsOf = (name: string): { aliases: string[]; tags: string[] } =>
    memo(words, targetOf(name, names), () => ({ aliases: [], tags: [] }));
  for (const alias of names.aliases.keys()) wordsOf(alias).aliases.push(alias);
  for (const [name, tags] of names.tags) wordsOf(name).tags.push(...tags);
  const own = new Set(images.filter(({ isAlias }) => !isAlias).map(({ name }) => iconName(name)));
  const icons = [...own].map((name) => ({ name, ...words.get(name) }));
  const tags = headTags([{ href: MANIFEST_FILE, prefix }], undefined, `./${PAGE_FOLDER}${ICON_SCRIPT_FILE}`);
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
${PAGE_MARK}
<title>${prefix} icons</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="${PAGE_FOLDER}catalogue.css">
${tags.map(tagText).join('\n')}
<script type="module" src="${PAGE_FOLDER}catalogue.js"></script>
<body class="catalogue-page">
<main><h1>${prefix} icons</h1><noscript>This page needs JavaScript.</noscript></main>
<script type="application/json" id="icons">${scriptJson(icons)}</script>
`;
}

const hasCatalogue = (output: OutputFolder): boolean =>
  output.mayWrite(PAGE_FILE) &&
  existsSync(output.locate(PAGE_FILE)) &&
  readFileSync(output.locate(PAGE_FILE), 'utf8').includes(PAGE_MARK);

export function assertRoomForCatalogue(output: OutputFolder): void {
  if (!existsSync(output.locate(PAGE_FILE)) || hasCatalogue(output)) return;
  throw new MriError(
    'output-conflict',
    `${output.locate(PAGE_FILE)} is not a catalogue, and would be lost. Move it, or choose another --out.`,
  );
}

export function describeSet(
  images: readonly BuiltImage[],
  names: IconNames,
  { prefix, catalogue }: Settled,
  output: OutputFolder,
): void {
  if (prefix) output.write(TYPES_FILE, typesText(prefix, images));
  if (prefix && catalogue) {
    output.copyFolder(PAGE_FOLDER, readyFolder('catalogue'));
    for (const path of readyScripts()) output.copy(PAGE_FOLDER + path, readyFolder('browser') + path);
    output.write(PAGE_FILE, pageText(prefix, images, names));
  } else if (hasCatalogue(output)) {
    // It would list names that have gone.
    output.remove(PAGE_FILE);
    output.removeFolder(PAGE_FOLDER);
  }
}
