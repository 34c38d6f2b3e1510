import { existsSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { decodeJson } from '../../../core/manifest/decode-json.js';
import { memo } from '../../../core/helpers/memo.js';
import { isFields, type Fields } from '../../../core/manifest/written-entry.js';
import { reasonOf, type Problems } from '../problems.js';
import type { Member } from './member.js';

const SET_FOLDER = /\.(image|appicon)set$/;
/** Beside `idiom` and `appearances`, the fields that tell pictures apart, and not just sizes. */
const TRAITS = [
  'display-gamut',
  'graphics-feature-set',
  'height-class',
  'language-direction',
  'locale',
  'memory',
  'screen-width',
  'width-class',
];

export const isInAssetCatalog = (path: string): boolean => SET_FOLDER.test(posix.dirname(path));

function readEntries(root: string, folder: string, problems: Problems): Fields[] {
  const path = `${folder}/Contents.json`;
  if (!existsSync(join(root, path))) return [];
  try {
    const json = decodeJson(readFileSync(join(root, path)), 'It');
    if (isFields(json) && Array.isArray(json.images)) return json.images.filter(isFields);
    throw new Error('It has no list of "images"');
  } catch (error) {
    const cause = reasonOf(error as Error);
    problems.warn('source-unreadable', path, `${cause}. The files beside it are grouped by their names instead.`);
    return [];
  }
}

/** `Logo.imageset` gives `Logo`, `Logo_dark`, `Logo~ipad` and so on. */
function stemFor(folder: string, entry: Fields): string {
  const appearances = [entry.appearances ?? []].flat().map((each) => (isFields(each) ? each.value : ''));
  const word = (value: unknown): string =>
    String(value ?? '')
      .toLowerCase()
      .replace(/[^\w-]/g, '');
  const words = [...appearances, ...TRAITS.map((key) => entry[key])].map(word).filter(Boolean);
  const idiom = word(entry.idiom);
  const hasOwnPicture = idiom && idiom !== 'universal' && !entry.size;
  return [folder.replace(SET_FOLDER, ''), ...words].join('_') + (hasOwnPicture ? '~' + idiom : '');
}

/** Renames the files that an Xcode image set lists, whatever they are called. */
export function withAssetCatalogs(members: readonly Member[], root: string, problems: Problems): Member[] {
  const catalogs = new Map<string, Fields[]>();
  return members.flatMap((member): Member | Member[] => {
    const { file } = member;
    const { dir, base, ext } = posix.parse(file.path);
    if (!SET_FOLDER.test(dir)) return member;
    const entries = memo(catalogs, dir, () => readEntries(root, dir, problems)).filter(
      ({ filename }) => String(filename).normalize() === base.normalize(),
    );
    if (!entries.length) return member;
    return entries.map((entry) => ({
      name: (stemFor(dir, entry) + ext).normalize(),
      file,
      scale: parseFloat(String(entry.scale)) || undefined,
      size: parseFloat(String(entry.size)) || undefined,
      isQualified: true,
    }));
  });
}
