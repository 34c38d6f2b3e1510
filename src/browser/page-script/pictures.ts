// Finds a picture by its URL: among those that the page lists, and then in the site's manifest.
import { memo } from '../../core/helpers/memo.js';
import { roundSize, type Size } from '../../core/helpers/size.js';
import { nameIn, resolveUrl } from '../../core/protocol/names.js';
import {
  hashOfPath,
  namesOneFile,
  OUR_URL,
  PICTURE_EXTENSION,
  shortHashOf,
  SITE_FILES_FOLDER,
  stemOf,
  type Listing,
  type Listings,
  type PageData,
} from '../../core/protocol/site-listing.js';
import { atWidth } from '../../core/selection/ladder.js';
import { rankBySize } from '../../core/selection/resolve.js';
import { decodesAvif } from '../net/decodes-avif.js';
import { fetchPatiently } from './load-aside.js';
import { realValue } from './native.js';

export interface Variant extends Size {
  /** Both are absent for the author's own file. */
  readonly url?: string;
  readonly format?: string;
  hasLoaded?: boolean;
}

/** After this long with no word of the manifest, not even a failure, the pictures that wait for it load their originals. */
const MANIFEST_PATIENCE_MS = 4000;

const script = document.currentScript as HTMLScriptElement;
/** Under a strict policy the script is inline, and is told where its file is. */
const filesFolder = resolveUrl('.', script.src || resolveUrl(script.dataset.src!, document.baseURI));
const root = resolveUrl('..', filesFolder);
export const pageData = JSON.parse(script.dataset.page ?? '{}') as PageData;

const listings: Listings = { ...pageData.pictures };
/** By the path of the original, and by that of each lighter file, which page code may have read from a style. */
const pictures = new Map<string, Picture>();

/** Taken for granted until the trial ends, which is nearly always before the first frame. */
let hasAvif = true;
void decodesAvif().then((decodes) => (hasAvif = decodes));

export const absolute = (url: string): string => resolveUrl(url, document.baseURI);

/** Undefined for a URL outside the site. */
export const pathOf = (url: string): string | undefined => nameIn(root, absolute(url));

export class Picture implements Size {
  readonly width: number;
  readonly height: number;
  /** From the smallest up. The author's file is the last. */
  readonly variants: Variant[];
  /** Those that this page has loaded or is loading, which cost nothing to show again. */
  readonly atHand = new Set<Variant>();
  /** The page's `<link>` that lets the browser choose a variant before anything is measured. */
  readonly preload?: HTMLLinkElement;
  /** Whether something in the document shows it, or has done. */
  isShown = false;

  constructor(original: string, [version, width, height, files]: Listing) {
    const stem = stemOf(pathOf(original)!, version);
    this.width = width;
    this.height = height;
    this.variants = files.split(' ').map((file) => {
      const [name, href = SITE_FILES_FOLDER + stem + name] = file.split('=');
      const url = resolveUrl(href, absolute(original));
      pictures.set(pathOf(url)!, this);
      return { ...atWidth(this, parseInt(file)), url, format: name!.split('.')[1] };
    });
    this.variants.push({ width, height });
    for (const link of document.head.querySelectorAll<HTMLLinkElement>('link[as=image]')) {
      if (!matchMedia(link.media).matches) continue;
      if (this.variantAt(absolute(realValue(link, 'imagesrcset') ?? ''))) this.preload = link;
      this.keep(realValue(link, 'href') ?? '');
    }
  }

  /** Whether the author's own file is at hand, so that no other would save anything. */
  get hasOriginal(): boolean {
    return this.atHand.has(this.variants.at(-1)!);
  }

  /** The lighter file that a whole URL, or a `srcset`, starts with. */
  variantAt(text: string): Variant | undefined {
    return this.variants.find(({ url }) => url && text.startsWith(url));
  }

  /** Notes that the lighter file at this URL is at hand. */
  keep(url: string): void {
    const variant = this.variantAt(absolute(url));
    if (variant) this.atHand.add(variant);
  }

  /** A bad file stands for its whole format, which the host may not serve at all. */
  choose(need: Size, failed: readonly Variant[]): Variant | undefined {
    const hasFailed = (variant: Variant): boolean => failed.some(({ format }) => format === variant.format);
    const usable = this.variants.filter((each) => !hasFailed(each) && (hasAvif || each.format !== 'avif'));
    const ranked = rankBySize(usable, roundSize(need));
    return ranked.find((each) => this.atHand.has(each) && each.width >= ranked[0]!.width) ?? ranked[0];
  }
}

export const addListings = (more: Listings): Listings => Object.assign(listings, more);

/** Undefined where there is no picture, or only the manifest has it and has not come yet. */
export function pictureAt(url: string): Picture | undefined {
  const path = namesOneFile(url) ? pathOf(url) : undefined;
  const listing = path && listings[hashOfPath(path)];
  return listing ? memo(pictures, path, () => new Picture(url, listing)) : pictures.get(path!);
}

let manifestRequest: Promise<unknown> | undefined;
let isManifestDue = !!pageData.manifest;

/** Settles when no more is to be learned from the manifest. */
export const loadManifest = (): Promise<unknown> =>
  (manifestRequest ??= new Promise((resolve) => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const wait = (): unknown => {
      clearTimeout(timer);
      timer = setTimeout(resolve, MANIFEST_PATIENCE_MS);
      return isManifestDue && navigator.onLine;
    };
    wait();
    fetchPatiently(filesFolder + pageData.manifest!, wait)
      .then(async (body) => addListings(JSON.parse(await body!.text())))
      .then(resolve, resolve);
  }).then(() => (isManifestDue = false)));

/** Whether the manifest has yet to say what is at this URL. Our own files are never in it. */
export function needsManifest(url: string): boolean {
  const path = (isManifestDue && namesOneFile(url) && pathOf(url)) || '';
  const mayBeListed =
    PICTURE_EXTENSION.test(path) && (pageData.hashes?.includes(shortHashOf(hashOfPath(path))) ?? true);
  return mayBeListed && !OUR_URL.test(path) && !pictureAt(url);
}

export const mayBePicture = (url: string): boolean => !!pictureAt(url) || needsManifest(url);

/** Notes an original that the page has got by itself. */
export function noteLoaded(url: string): void {
  const picture = pictureAt(url);
  if (picture && !picture.variantAt(url)) picture.atHand.add(picture.variants.at(-1)!);
}
