// Decides, once the pictures are encoded, which pages get the script, and works out what a phone saves.
import { statSync } from 'node:fs';
import { atWidth } from '../../../core/selection/ladder.js';
import { rankVariants } from '../../../core/selection/resolve.js';
import type { ServedFolder } from '../folder/served-folder.js';
import type { PhoneBytes } from './options.js';
import { SCRIPT_WEIGHT } from './page-scripts.js';
import type { Use } from './picture-uses.js';
import { NO_LIGHTER_FILE, posterFile, type LighterFile, type LighterPicture, type Pictures } from './pictures.js';
import { PHONE } from './site-sheets.js';
import type { SurveyedPage, SurveyedUse } from './survey.js';

/** What a phone fetches for one picture, before and after. */
export interface Saving extends PhoneBytes {
  /** Absent where it still needs the original. */
  readonly lighter?: LighterFile;
  readonly alt?: string;
}

export interface PageWeight extends PhoneBytes {
  readonly path: string;
}

export interface Plan {
  /** The paths of the pages that get the script. */
  readonly pages: Set<string>;
  readonly published: Set<LighterPicture>;
  /** Whether the site's own scripts may ask for pictures. */
  hasManifest: boolean;
  /** Of the published pictures that a phone is known to show. One that is used twice counts at its larger size. */
  readonly savings: Map<LighterPicture, Saving>;
  readonly weights: PageWeight[];
}

export const sumOf = (all: Iterable<PhoneBytes>): PhoneBytes =>
  [...all].reduce((sum, { before, after }) => ({ before: sum.before + before, after: sum.after + after }), {
    before: 0,
    after: 0,
  });

const isWorthScript = (savings: Iterable<PhoneBytes>): boolean => {
  const { before, after } = sumOf(savings);
  return before - after >= SCRIPT_WEIGHT;
};

/** The lighter picture that a use gets, if any. */
export function pictureFor(
  { kind, url, group = [], reason }: Omit<Use, 'tag'>,
  pictures: Pictures,
): LighterPicture | undefined {
  const picture = reason ? undefined : pictures.lighterAt(url);
  if (!picture) return undefined;
  if (kind === 'poster' && !posterFile(picture)) return pictures.leave(picture.source.path, NO_LIGHTER_FILE);
  if (group.every((each) => pictures.lighterAt(each))) return picture;
  return pictures.leave(picture.source.path, 'another file of its <picture> is left alone');
}

/** An `<img>` is taken to be as wide as its tag and the screen allow, and a background to need every pixel. */
function savingOf(picture: LighterPicture, use?: SurveyedUse): Saving {
  const { source, files } = picture;
  const largest = use?.candidates?.at(-1);
  const width = use?.width ?? source.width / (largest?.unit === 'x' ? largest.value : 1);
  const need = use && !largest ? source : atWidth(source, Math.min(width, PHONE.width) * PHONE.scale);
  const picked = rankVariants([...files, { ...source, bytes: source.fileBytes }], need)[0]!;
  const lighter = use?.kind === 'poster' ? posterFile(picture) : files.find((file) => file === picked);
  const before = rankVariants(use?.sources ?? [source], need)[0]!.fileBytes;
  return { before, after: lighter?.bytes ?? source.fileBytes, lighter, alt: use?.alt };
}

function keepLarger<Key>(savings: Map<Key, Saving>, key: Key, saving: Saving): void {
  if (saving.after >= (savings.get(key)?.after ?? 0)) savings.set(key, saving);
}

export function planSite(site: ServedFolder, pages: readonly SurveyedPage[], pictures: Pictures): Plan {
  const all = [...pictures.lighter.values()];
  const hasManifest = pages.some(({ hasScripts }) => hasScripts) && isWorthScript(all.map((each) => savingOf(each)));
  const plan: Plan = {
    pages: new Set(),
    published: new Set(hasManifest ? all : []),
    hasManifest,
    savings: new Map(),
    weights: [],
  };

  for (const { path, hasScripts, uses } of pages) {
    const lighter = uses.map((use) => pictureFor(use, pictures));
    const savings = new Map<LighterPicture, Saving>();
    lighter.forEach(
      (picture, i) => picture && uses[i]!.isSeen && keepLarger(savings, picture, savingOf(picture, uses[i])),
    );
    // A picture that a phone does not show may be a wide screen's.
    const isAdopted =
      (hasScripts && hasManifest) ||
      isWorthScript(
        new Map(
          lighter.flatMap((picture, i) =>
            picture ? [[picture, savings.get(picture) ?? savingOf(picture, uses[i])] as const] : [],
          ),
        ).values(),
      );
    if (isAdopted) {
      plan.pages.add(path);
      for (const picture of lighter) if (picture) plan.published.add(picture);
      for (const [picture, saving] of savings) keepLarger(plan.savings, picture, saving);
    }

    const fetched = new Map<string | undefined, PhoneBytes>();
    uses.forEach(({ url, isSeen }, i) => {
      const file = isSeen ? site.fileAt(url) : undefined;
      const bytes = file ? statSync(file).size : 0;
      fetched.set(file, (file && isAdopted && savings.get(lighter[i]!)) || { before: bytes, after: bytes });
    });
    plan.weights.push({ path, ...sumOf([...fetched.values(), { before: 0, after: isAdopted ? SCRIPT_WEIGHT : 0 }]) });
  }
  for (const { source } of all) pictures.leave(source.path, 'its page would save less than the script weighs');
  return plan;
}
