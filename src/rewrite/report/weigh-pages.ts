import { statSync } from 'node:fs';
import { join } from 'node:path';
import parseSelectors from 'postcss-selector-parser';
import type { PhoneBytes } from '../site/options.js';
import { SCRIPT_WEIGHT } from '../site/page-scripts.js';
import { sumOf, type Tally } from '../site/tally.js';
import { openPageFile } from '../folder/text-file.js';
import { attribute, ParsedPage } from '../page/parsed-page.js';
import type { ServedFolder } from '../folder/served-folder.js';

export interface PageWeight extends PhoneBytes {
  readonly path: string;
}

/** The classes and ids that a page has, as `class name` and `id name`. */
function namesIn({ tags }: ParsedPage): Set<string> {
  const namesOf = (kind: string): string[] =>
    tags.flatMap((tag) => attribute(tag, kind)?.split(/\s+/) ?? []).map((name) => `${kind} ${name}`);
  return new Set(['class', 'id'].flatMap(namesOf));
}

/** A sheet serves many pages. A rule is taken to apply to those that have all the classes and ids that it names. */
function mayApply(selectors: string, names: ReadonlySet<string>): boolean {
  try {
    return parseSelectors()
      .astSync(selectors)
      .nodes.some(({ nodes }) =>
        nodes.every(({ type, value }) => (type !== 'class' && type !== 'id') || names.has(`${type} ${value}`)),
      );
  } catch {
    return true;
  }
}

/** The page's own tally, and those of the rules that apply to it. */
function talliesOf(page: Tally, names: ReadonlySet<string>, byFile: ReadonlyMap<string, Tally>): Tally[] {
  const files = new Set([page]);
  for (const { sheets } of files) for (const path of sheets) files.add(byFile.get(path) ?? page);
  const rules = [...files].flatMap((file) => [...file.rules]);
  return [page, ...rules.filter(([selectors]) => mayApply(selectors, names)).map(([, tally]) => tally)];
}

/** The pictures that a phone fetches for each page, with those that were left alone and with our script. */
export async function weighPages(
  site: ServedFolder,
  pages: readonly string[],
  byFile: ReadonlyMap<string, Tally>,
): Promise<PageWeight[]> {
  const files = new Set(site.files);
  const weights: PageWeight[] = [];
  for (const path of pages) {
    const page = byFile.get(path);
    if (!page) continue;
    const { text } = await openPageFile(join(site.root, path));
    const tallies = talliesOf(page, namesIn(new ParsedPage(text)), byFile);
    const pictures = new Map<string, PhoneBytes>();
    for (const tally of tallies) for (const [source, saving] of tally.improved) pictures.set(source.path, saving);
    for (const { file } of tallies.flatMap(({ result }) => result.leftAlone)) {
      const size = files.has(file) ? statSync(join(site.root, file)).size : 0;
      if (!pictures.has(file)) pictures.set(file, { before: size, after: size });
    }
    weights.push({ path, ...sumOf([...pictures.values(), { before: 0, after: page.hasScript ? SCRIPT_WEIGHT : 0 }]) });
  }
  return weights.sort((a, b) => b.before - a.before);
}
