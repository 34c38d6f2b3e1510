import { ORIGIN, readManifestFile, type ManifestPart } from '../build/read-manifest-file.js';
import { isBuiltDocument, type BuiltDocument } from '../core/built-form.js';
import { imageAt } from '../core/find-image.js';
import type { Hint } from '../core/hint.js';
import { atWidth } from '../core/ladder.js';
import { MriError } from '../core/mri-error.js';
import { folderOf, nameIn } from '../core/names.js';
import { childSrcset, defaultSizes } from './child-sources.js';
import { manifestLink, manifestPreload, openTag, scriptJson, type Attributes } from './html.js';

export interface RenderOptions {
  src: string;
  /** Empty for decoration. */
  alt: string;
  /** The base size by default. One side alone keeps the aspect ratio. */
  width?: number;
  height?: number;
  /** As on `<img>`. By default the image's own width, or the viewport's where that is less. */
  sizes?: string;
  /** `eager` by default, since this markup is for images that are seen first. */
  loading?: 'eager' | 'lazy';
  fetchpriority?: 'high' | 'low' | 'auto';
  hint?: Hint;
  crossorigin?: 'anonymous' | 'use-credentials';
  referrerpolicy?: string;
  id?: string;
  class?: string;
  style?: string;
}

export interface OpenOptions {
  /** The site's own, such as `https://example.com`. Only an image CDN that fetches from the site needs it. */
  origin?: string;
}

/** Markup for the images of one manifest. All text in it is escaped. */
export class ServerImages {
  readonly #url: string;
  readonly #origin: string;
  readonly #parts: readonly [ManifestPart, ...ManifestPart[]];
  readonly #partOf = new Map<string, ManifestPart>();

  /** @internal */
  constructor(url: string, origin: string, parts: [ManifestPart, ...ManifestPart[]]) {
    this.#url = url;
    this.#origin = origin;
    this.#parts = parts;
    for (const part of parts) for (const name of part.manifest.names()) this.#partOf.set(name, part);
  }

  /** The attributes of `<mri-img>` and of its `<img>` child, for a framework's own templates. */
  attributes(options: RenderOptions): { host: Attributes; img: Attributes } {
    const { src, alt, loading = 'eager', fetchpriority, hint, crossorigin, referrerpolicy, id, style } = options;
    if (typeof alt !== 'string') {
      throw new MriError('bad-option', `${src} needs an "alt". Give "" if it is decoration.`);
    }
    const { name, part } = this.#find(src);
    const { href } = new URL(src, this.#origin);
    const image = imageAt(part.manifest.get(name)!, href);
    const width =
      options.width ?? (options.height ? Math.round((options.height * image.width) / image.height) : image.width);
    const height = options.height ?? atWidth(image, width).height;
    const shared = { src, alt, width, height, loading, fetchpriority, crossorigin, referrerpolicy };
    return {
      host: { ...shared, hint, id, class: options.class, style },
      img: {
        ...shared,
        srcset: childSrcset(image, href, width, (url) => this.#local(url)),
        sizes: options.sizes ?? defaultSizes(width),
      },
    };
  }

  /** `<mri-img>` around a plain `<img>`, which the preload scanner sees and the element adopts. */
  render(options: RenderOptions): string {
    const { host, img } = this.attributes(options);
    return `${openTag('mri-img', host)}${openTag('img', img)}</mri-img>`;
  }

  /** The manifest's link, and a preload that fetches it while the script is still on its way. */
  linkTags(): string {
    const href = this.#local(this.#url);
    return manifestLink(href) + manifestPreload(href);
  }

  /**
   * The manifest as a `<script>`, in place of its link. With `sources`, a built manifest is cut down to those images;
   * the rest is fetched if the page turns out to need it.
   */
  inlineTag(sources?: readonly string[]): string {
    let { json } = this.#parts[0];
    if (sources && isBuiltDocument(json)) {
      const subset: BuiltDocument = { version: 1, shapes: [], rows: [] };
      for (const { name, part } of sources.map((src) => this.#find(src))) {
        const { rows, shapes } = part.json as BuiltDocument;
        const [, shape, ...rest] = rows.find((row) => row[0] === name)!;
        subset.rows.push([name, subset.shapes.push(shapes[shape]!) - 1, ...rest]);
      }
      json = subset;
    }
    return `${openTag('script', { type: 'application/json', 'data-mri-manifest': this.#local(this.#url) })}${scriptJson(json)}</script>`;
  }

  /** A URL on the site is written from its root. */
  #local(url: string): string {
    const local = url.startsWith(this.#origin + '/') ? url.slice(this.#origin.length) : url;
    if (local.includes(new URL(ORIGIN).host)) {
      throw new MriError(
        'bad-option',
        `This manifest's image CDN fetches from your site, and must know its address. Give openManifest() { origin: 'https://…' }.`,
      );
    }
    return local;
  }

  #find(src: string): { name: string; part: ManifestPart } {
    const name = nameIn(folderOf(this.#url), new URL(src, this.#origin).href) ?? '';
    const part = this.#partOf.get(name);
    if (!part) {
      throw new MriError(
        'image-unavailable',
        `${this.#local(this.#url)} does not list ${src}. Give a URL from the site's root, as in src="/img/a.png".`,
      );
    }
    return { name, part };
  }
}

/** Reads the manifest at `path`, which the site serves at `url`. */
export async function openManifest(
  path: string,
  url: string,
  { origin = ORIGIN }: OpenOptions = {},
): Promise<ServerImages> {
  if (typeof url !== 'string') {
    throw new MriError(
      'bad-option',
      'openManifest() takes the file, and its URL on the site, such as "/img/mri-manifest.json".',
    );
  }
  if (!/^https?:\/\//.test(origin) || !URL.canParse(origin)) {
    throw new MriError(
      'bad-option',
      `"origin" is ${origin}, but must be the site's address, such as https://example.com.`,
    );
  }
  const { href } = new URL(url, origin);
  return new ServerImages(href, new URL(origin).origin, await readManifestFile(path, href));
}
