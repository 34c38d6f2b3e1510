import type { BuiltImage } from '../make/build-image.js';
import { globTest } from '../glob-test.js';
import type { Problems } from '../problems.js';
import type { Family } from './group-appearances.js';
import { filesOf, type ImageSet } from './image-set.js';

/** Gives each family's image its other artwork, whose own names stay as further ones. */
export function withAppearances(images: readonly BuiltImage[], families: readonly Family[]): BuiltImage[] {
  const built = new Map(images.map((image) => [image.name, image]));
  const named = new Map(built);
  for (const { name, plain, others } of families) {
    const image = built.get(plain.name);
    if (!image) continue;
    for (const set of [plain, ...others.values()]) {
      const member = named.get(set.name);
      if (member && !member.appearances) named.set(set.name, { ...member, isAlias: true });
    }
    const appearances = [...others].flatMap(([appearance, set]) => {
      const artwork = built.get(set.name);
      return artwork ? [[appearance, { ...artwork, base: image.base }] as const] : [];
    });
    named.set(name, { ...image, name, appearances: new Map(appearances) });
  }
  return [...named.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** A glob may match an image's name, or any of its files. */
export function withMonochrome(
  images: readonly BuiltImage[],
  sets: readonly ImageSet[],
  globs: readonly string[],
  problems: Problems,
): BuiltImage[] {
  const paths = new Map(sets.map((set) => [set.name, filesOf(set).map(({ path }) => path)]));
  const matched = new Set<BuiltImage>();
  for (const glob of globs) {
    const matches = globTest([glob]);
    const found = images.filter(({ name }) => [name, ...(paths.get(name) ?? [])].some((path) => matches(path)));
    if (!found.length) {
      problems.warn(
        'bad-option',
        glob,
        `No image matches this --monochrome glob. Write it from the source folder, in quotes.`,
      );
    }
    for (const image of found) matched.add(image);
  }
  return images.map((image) => (matched.has(image) ? { ...image, monochrome: true } : image));
}
