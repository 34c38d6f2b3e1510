// The first reading of a site, which finds out what to encode.
import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import tokenize from 'js-tokens';
import { mapInParallel } from '../../build/in-parallel.js';
import type { SourceFile } from '../../build/read/source-file.js';
import { MANIFEST_FILE } from '../../../core/manifest/built-form.js';
import { givesSameBox, PICTURE_EXTENSION } from '../../../core/protocol/site-listing.js';
import { foldersOf } from '../../store/list-files.js';
import type { ServedFolder } from '../folder/served-folder.js';
import type { Page } from '../page/page.js';
import { has, isLink, textOf } from '../page/parsed-page.js';
import { canRunScript, findUses, type Use } from './picture-uses.js';
import type { Pictures } from './pictures.js';
import type { SiteSheets } from './site-sheets.js';

/** A use of a picture that can be made lighter. It has no tag, which would keep the whole page in memory. */
export type SurveyedUse = Omit<Use, 'tag'> & { readonly sources: readonly SourceFile[] };

export interface SurveyedPage {
  readonly path: string;
  /** Its own scripts may show any picture of the site. */
  readonly hasScripts: boolean;
  readonly uses: readonly SurveyedUse[];
}

const OTHER_PICTURES = /\.(svgz?|ico|bmp|tiff?|heic|jxl|apng)$/i;
const USUAL_WORKERS = /^(sw|service-?worker|ngsw-worker)\.js$/i;

function registersWorker(code: string): boolean {
  // Our own scripts start a worker only where a page links one.
  if (!code.includes('serviceWorker') || code.startsWith('/* mri-img */')) return false;
  const words = [...tokenize(code)].filter(({ type }) => type === 'IdentifierName').map(({ value }) => value);
  return words.some((word, i) => word === 'serviceWorker' && words[i + 1] === 'register');
}

export class Survey {
  readonly pages: SurveyedPage[] = [];
  readonly #site: ServedFolder;
  readonly #pictures: Pictures;
  readonly #sheets: SiteSheets;
  readonly #named = new Set<string>();
  readonly #wanted = new Set<SourceFile>();
  /** The script knows a picture by its URL alone, so one use that would be harmed rules a picture out everywhere. */
  readonly #ruledOut = new Set<SourceFile>();
  #pageWithWorker?: string;

  constructor(site: ServedFolder, pictures: Pictures, sheets: SiteSheets) {
    this.#site = site;
    this.#pictures = pictures;
    this.#sheets = sheets;
  }

  /** An excluded page counts for this too. */
  noteWorker({ tags, scripts }: Page, path: string): void {
    const hasWorker = tags.some((tag) => isLink(tag, 'mri-worker')) || scripts.map(textOf).some(registersWorker);
    if (hasWorker) this.#pageWithWorker ??= path;
  }

  /** The first file that starts a Service Worker, or is one. */
  findWorker(): string | undefined {
    const { files, root } = this.#site;
    const registers = (path: string): boolean =>
      /\.[cm]?js$/i.test(path) && registersWorker(readFileSync(join(root, path), 'latin1'));
    return files.find((path) => USUAL_WORKERS.test(path)) ?? this.#pageWithWorker ?? files.find(registers);
  }

  async notePictures(page: Page, path: string): Promise<void> {
    const hasCanvas = page.tags.some(({ tagName }) => tagName === 'canvas');
    const uses: SurveyedUse[] = [];
    for (const { tag, ...use } of findUses(page, this.#sheets)) {
      const { candidates = [], reason } = use;
      const files = await Promise.all(candidates.map(({ url }) => url && this.#pictures.readAt(url)));
      const master = await this.#pictures.readAt(use.url);
      const sources = [...new Set([...files, master])].filter((each) => !!each) as SourceFile[];
      uses.push({ ...use, sources });
      for (const source of sources) this.#named.add(source.path);
      for (const source of sources.filter((each) => each !== master)) {
        this.#pictures.leave(source.path, reason ?? 'a larger file of its srcset stands for it');
      }
      if (!master) continue;
      if (use.kind === 'poster') this.#pictures.posters.add(master);
      const isMixed = files.some((file, i) => file && !givesSameBox(candidates[i]!, file, candidates.at(-1)!, master));
      // WebGL and `getImageData()` count the pixels of the file.
      if (hasCanvas && tag?.tagName === 'img' && has(tag, 'id')) {
        this.#ruleOut(master, 'a script may draw it on a canvas');
      } else if (isMixed) this.#ruleOut(master, 'its srcset mixes shapes or sizes');
      else if (reason) this.#pictures.leave(master.path, reason);
      else this.#wanted.add(master);
    }
    this.pages.push({ path, hasScripts: page.hasScripts && canRunScript(page) && !page.isFragment, uses });
  }

  /** The pictures to encode. Each other one in the folder gets a reason. */
  async wantedPictures(): Promise<SourceFile[]> {
    const { files } = this.#site;
    const hasScripts = this.pages.some((page) => page.hasScripts);
    const built = new Set(files.filter((path) => posix.basename(path) === MANIFEST_FILE).map(posix.dirname));
    const others = files.filter(
      (path) => (PICTURE_EXTENSION.test(path) || OTHER_PICTURES.test(path)) && !this.#named.has(path),
    );
    const unnamed = await mapInParallel(others, async (path) => {
      if (foldersOf(path).some((folder) => built.has(folder))) return this.#pictures.leave(path, 'built for <mri-img>');
      if (!hasScripts && !this.#pictures.isExcluded(path)) return this.#pictures.leave(path, 'no page shows it');
      if (!/\.(ico|bmp|tiff?|heic|jxl|apng)$/i.test(path)) return this.#pictures.read(path);
      return this.#pictures.leave(path, 'not a usual web format');
    });
    return [...this.#wanted, ...unnamed].filter(
      (source): source is SourceFile => !!source && !this.#ruledOut.has(source),
    );
  }

  #ruleOut(source: SourceFile, reason: string): void {
    this.#ruledOut.add(source);
    this.#pictures.reasons.set(source.path, reason);
  }
}
