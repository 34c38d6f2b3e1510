import { readFileSync } from 'node:fs';
import { digestOf } from '../../build/digest.js';
import type { SourceFile } from '../../build/read/source-file.js';
import type { SiteListing } from '../../core/protocol/site-listing.js';
import { atWidth } from '../../core/selection/ladder.js';
import { rankVariants } from '../../core/selection/resolve.js';
import { splitSrcset } from '../../core/selection/srcset.js';
import type { PageUrls } from '../page/page-urls.js';
import { attribute, type Tag } from '../page/parsed-page.js';
import { NO_LIGHTER_FILE, type Context } from './context.js';
import { OUR_FOLDER } from './folders.js';
import type { LighterFile } from './pictures.js';
import type { Saving } from './tally.js';

const PHONE = { width: 390, scale: 3 };
/** Files of one picture differ in shape by their rounding. */
const SHAPE_TOLERANCE = 0.01;

interface Candidate {
  /** As the author wrote it. */
  readonly text: string;
  readonly source: SourceFile;
  readonly width?: number;
  readonly density?: number;
}

/** An `<img>` or a `<source>` that can be given lighter files. */
export interface ListedTag {
  readonly tag: Tag;
  readonly master: SourceFile;
  /** All the author's files. */
  readonly sources: readonly SourceFile[];
  readonly files: readonly LighterFile[];
  readonly listing: SiteListing;
  /** In CSS pixels, as far as the tag tells. */
  readonly width: number;
  readonly phone: Saving;
  /** Writes the files into the site. */
  publish(): void;
}

export const fileName = ({ width, format }: LighterFile): string => `${width}.${format}`;

/** What the browser chooses among. `src` counts as `1x`, unless the `srcset` has that or has widths. */
export function writtenCandidates(src: string | undefined, srcset = ''): Omit<Candidate, 'source'>[] {
  const listed = splitSrcset(srcset)
    .filter(({ unit }) => unit)
    .map(({ url, value, unit }) => (unit === 'w' ? { text: url, width: value } : { text: url, density: value }));
  const takesSrc = src?.trim() && !listed.some(({ width, density }) => width || density === 1);
  return takesSrc ? [...listed, { text: src!.trim(), density: 1 }] : listed;
}

/** Whether one ladder can stand for them all, with the same box from each. */
function areOnePicture(candidates: readonly Candidate[], largest: Candidate): boolean {
  const isNear = (a: number, b: number): boolean => Math.abs(a - b) <= Math.max(1, b * SHAPE_TOLERANCE);
  return candidates.every(
    ({ source, width, density }) =>
      isNear(source.height, atWidth(largest.source, source.width).height) &&
      (largest.density
        ? !!density && Math.abs(source.width / density - largest.source.width / largest.density) <= 1
        : !!width && isNear(width, source.width)),
  );
}

export async function listTag(tag: Tag, urls: PageUrls, context: Context): Promise<ListedTag | undefined> {
  const { site, pictures, tally } = context;
  const src = tag.tagName === 'img' ? attribute(tag, 'src') : undefined;
  const candidates: Candidate[] = [];
  for (const each of writtenCandidates(src, attribute(tag, 'srcset'))) {
    const source = await pictures.at(urls.resolve(each.text), tally);
    if (!source) return undefined;
    candidates.push({ ...each, source });
  }
  const largest = candidates.sort((a, b) => a.source.width - b.source.width).at(-1);
  if (!largest) return undefined;
  const { source: master, density, text } = largest;
  if (!areOnePicture(candidates, largest)) return tally.leave(master.path, 'its srcset mixes shapes or sizes');

  // Every browser that runs the script decodes WebP.
  const files = pictures
    .lighterFiles(master, 'every size')
    .filter(
      (file, _, all) =>
        !all.some((other) => other.width === file.width && other.format === 'webp') || /avif|webp/.test(file.format),
    );
  if (!files.length) return tally.leave(master.path, NO_LIGHTER_FILE);
  const stem = `${OUR_FOLDER}/${digestOf(files.map(({ digest }) => digest).join()).slice(0, 10)}.`;
  const width =
    parseInt(attribute(tag, 'width')?.match(/^\s*\d+\s*(px)?\s*$/)?.[0] ?? '') || master.width / (density ?? 1);
  const need = atWidth(master, Math.min(width, PHONE.width) * PHONE.scale);
  const sources = candidates.map(({ source }) => source);
  const picked = rankVariants([...files, { ...master, bytes: master.fileBytes }], need)[0]!;
  return {
    tag,
    master,
    sources,
    files,
    width,
    listing: {
      src,
      master: text === src ? undefined : text,
      width: master.width,
      height: master.height,
      density,
      stem: urls.write(site.urlOf(stem), text),
      files: files.map(fileName).join(' '),
    },
    phone: {
      before: rankVariants(sources, need)[0]!.fileBytes,
      after: picked.bytes,
      lighter: files.find((file) => file === picked),
      alt: attribute(tag, 'alt'),
    },
    publish() {
      for (const file of files) context.files.put(stem + fileName(file), () => readFileSync(file.location));
    },
  };
}
