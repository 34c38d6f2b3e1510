import type { Appearance } from '../../../core/appearance/appearance.js';
import { memo } from '../../../core/helpers/memo.js';
import type { Problems } from '../problems.js';
import { readAppearanceName } from './appearance-names.js';
import { isInAssetCatalog } from './asset-catalog.js';
import { filesOf, type ImageSet } from './image-set.js';
import { sameShape, stemOf } from './member.js';

/** The sets that are one image in several appearances. */
export interface Family {
  /** That of `plain`, unless the artwork is all marked and so the name is new. */
  readonly name: string;
  readonly plain: ImageSet;
  readonly others: ReadonlyMap<Appearance, ImageSet>;
}

interface Candidates {
  readonly name: string;
  readonly plain?: ImageSet;
  readonly marked: [Appearance | undefined, ImageSet][];
}

const pathOf = (set: ImageSet): string => filesOf(set)[0]!.path;

function candidatesIn(sets: readonly ImageSet[]): Candidates[] {
  const byName = new Map(sets.map((set) => [set.name.toLowerCase(), set]));
  const byStem = new Map<string, ImageSet[]>();
  for (const set of sets) memo(byStem, stemOf(set.name).toLowerCase(), () => []).push(set);
  // Dark artwork may come in another format, but not where it is unclear whose it is.
  const onlyNamesake = (name: string): ImageSet | undefined => {
    const namesakes = byStem.get(stemOf(name).toLowerCase());
    return namesakes?.length === 1 ? namesakes[0] : undefined;
  };
  const found = new Map<string, Candidates>();
  const readings = sets.flatMap((set) =>
    readAppearanceName(set.name, isInAssetCatalog(pathOf(set))).map((reading) => ({ set, ...reading })),
  );
  for (const { set, appearance, plainNames } of readings) {
    const plain = [...plainNames.map((name) => byName.get(name.toLowerCase())), ...plainNames.map(onlyNamesake)].find(
      Boolean,
    );
    const name = plain?.name ?? plainNames.at(-1)!;
    memo(found, name.toLowerCase(), () => ({ name, plain, marked: [] })).marked.push([appearance, set]);
  }
  return [...found.values()];
}

/** Light artwork counts only beside dark artwork: `traffic_light.png` is no appearance of `traffic.png`. */
function toFamily({ name, plain: unmarked, marked }: Candidates, problems?: Problems): Family | undefined {
  const find = (wanted: Appearance | undefined): ImageSet | undefined => marked.find(([each]) => each === wanted)?.[1];
  const plain = unmarked ?? find(undefined) ?? find('light');
  if (!plain) return undefined;
  const others = new Map<Appearance, ImageSet>();
  for (const [appearance, set] of marked) {
    if (!appearance || set === plain || (appearance === 'light' && !find('dark'))) continue;
    const rival = others.get(appearance);
    if (!rival && sameShape(set.base, plain.base)) {
      others.set(appearance, set);
    } else if (!set.isAlias) {
      const cause = rival ? `${pathOf(rival)} is that already` : `their shapes differ`;
      problems?.warn('ungrouped', pathOf(set), `It is not the ${appearance} artwork of "${name}": ${cause}.`);
    }
  }
  return others.size ? { name, plain, others } : undefined;
}

/** With `problems`, it says which files it has left apart. */
export const findFamilies = (sets: readonly ImageSet[], problems?: Problems): Family[] =>
  candidatesIn(sets).flatMap((candidates) => toFamily(candidates, problems) ?? []);

export function suggestAppearances(sets: readonly ImageSet[], problems: Problems): void {
  const paths = new Set(findFamilies(sets).flatMap(({ others }) => [...others.values()].map(pathOf)));
  const [first] = paths;
  if (!first) return;
  const which = paths.size > 1 ? `It and ${paths.size - 1} more look` : 'It looks';
  problems.warn('ungrouped', first, `${which} like dark or high-contrast artwork, which --appearances would group.`);
}
