// The names of a set, which other sites rely on.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeJson } from '../../../core/manifest/decode-json.js';
import { iconName } from '../../../core/manifest/icon-set.js';
import { MriError } from '../../../core/mri-error.js';
import type { BuildContext } from '../make/build-context.js';
import type { BuiltImage } from '../make/build-image.js';
import type { Problems } from '../problems.js';

const NAMES_FILE = 'mri-icons.json';

export interface IconNames {
  /** The icon that each further name stands for. */
  readonly aliases: ReadonlyMap<string, string>;
  /** Words by which the catalogue finds an icon. */
  readonly tags: ReadonlyMap<string, readonly string[]>;
}

const isText = (value: unknown): value is string => typeof value === 'string';

export function readIconNames(folder: string): IconNames {
  const path = join(folder, NAMES_FILE);
  const json = existsSync(path) ? decodeJson(readFileSync(path), path) : {};
  const { aliases = {}, tags = {}, ...rest } = Object(json) as Record<string, object>;
  const entriesOf = (table: object): [string, unknown][] =>
    Object.entries(Object(table) as object).map(([name, value]) => [name.normalize(), value]);
  const areTags = (words: unknown): boolean => [words].flat().every(isText);
  const isSound =
    [json, aliases, tags].every((each) => each?.constructor === Object) &&
    Object.keys(rest).every((key) => key.startsWith('$')) &&
    Object.values(aliases).every(isText) &&
    Object.values(tags).every(areTags);
  if (!isSound) {
    throw new MriError(
      'bad-option',
      `${path} must be like { "aliases": { "trash": "bin" }, "tags": { "bin": ["garbage"] } }.`,
    );
  }
  return {
    aliases: new Map(entriesOf(aliases).map(([name, target]) => [name, (target as string).normalize()])),
    tags: new Map(entriesOf(tags).map(([name, words]) => [name, [words as string].flat()])),
  };
}

/** An alias may stand for another alias. */
export function targetOf(name: string, { aliases }: IconNames): string {
  const seen = new Set([name]);
  for (const each of seen) if (aliases.has(each)) seen.add(aliases.get(each)!);
  return [...seen].at(-1)!;
}

export function withAliases(images: readonly BuiltImage[], names: IconNames, problems: Problems): BuiltImage[] {
  const byName = new Map(images.map((image) => [iconName(image.name), image]));
  const aliases = [...names.aliases.keys()].flatMap((alias) => {
    const target = targetOf(alias, names);
    const image = byName.get(target);
    if (byName.has(alias)) {
      problems.warn('name-conflict', NAMES_FILE, `"${alias}" is both an icon and an alias. Remove the alias.`);
    } else if (!alias.split('/').every((part) => /^[^.\\]/.test(part))) {
      problems.error('bad-option', NAMES_FILE, `The alias "${alias}" could not be a file's name. Rename it.`);
    } else if (!image) {
      problems.error('unknown-icon', NAMES_FILE, `"${alias}" stands for "${target}", which is no icon. Correct it.`);
    } else {
      return { ...image, name: alias + image.name.slice(target.length), isAlias: true };
    }
    return [];
  });
  for (const name of names.tags.keys()) {
    if (!byName.has(targetOf(name, names))) {
      problems.warn('unknown-icon', NAMES_FILE, `"${name}" has tags, but is no icon.`);
    }
  }
  return [...images, ...aliases].sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** `before` are the names in the manifest that is being replaced. */
export function warnOfDroppedNames(
  images: readonly BuiltImage[],
  before: Iterable<string>,
  { options, ledger, problems }: BuildContext,
): void {
  // Photos come and go.
  if (!options.prefix && !options.monochrome.length) return;
  const names = new Set(images.map(({ name }) => iconName(name)));
  for (const file of before) {
    const name = iconName(file);
    if (names.has(name)) continue;
    const renamed = images.find(({ fallback }) => ledger.fallbacks.get(file)?.includes(fallback.digest));
    const alias = JSON.stringify({ aliases: { [name]: renamed ? iconName(renamed.name) : 'its-new-name' } });
    problems.warn(
      'dropped-name',
      file,
      `"${name}" was in the last build, and pages that use it will break. To keep it, put ${alias} in ${NAMES_FILE} beside the icons.`,
    );
  }
}
