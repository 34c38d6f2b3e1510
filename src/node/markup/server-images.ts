import { isRemote, ORIGIN, readManifestFile, type ManifestPart } from '../build/read-manifest-file.js';
import { parseAppearance } from '../../core/appearance/appearance.js';
import { appearanceUrl } from '../../core/appearance/appearance-url.js';
import { isBuiltDocument, type BuiltDocument } from '../../core/manifest/built-form.js';
import { imageAt } from '../../core/manifest/find-image.js';
import type { ManifestImage } from '../../core/manifest/manifest.js';
import { MriError } from '../../core/mri-error.js';
import { folderOf, nameIn, urlIn } from '../../core/protocol/names.js';
import { appearanceChoices, type Choice } from './appearance-sources.js';
import { avifSource, childSrcset, defaultSizes, monochromeSources } from './child-sources.js';
import { headTags, tagText } from './head-tags.js';
import { attributesText, openTag, scriptJson, type Attributes } from './html.js';
import { readIconSource, type IconSource } from './icon-source.js';
import { boxOf, imageAttributes, imageHtml, type ImageAttributes } from './image-tags.js';
import { assertOptions, type RenderOptions } from './render-options.js';
import { iconSize, inlineSvg } from './inline-svg.js';

export interface IconOptions extends Pick<RenderOptions, 'id' | 'class' | 'style'> {
  /** Such as `ui:save`. */
  icon: string;
  /** An icon is decoration without it. */
  alt?: string;
  /** It is 1em high by default. A number is in pixels. */
  width?: number | string;
  height?: number | string;
}

export interface OpenOptions {
  /** The name by which your pages know a set of icons. By default it is the one that the set was built with. */
  prefix?: string;
  /** The site's own, such as `https://example.com`. Only an image CDN that fetches from the site needs it. */
  origin?: string;
}

/** Markup for the images of one manifest. All text in it is escaped. */
export class ServerImages {
  readonly #url: string;
  readonly #origin: string;
  readonly #parts: readonly [ManifestPart, ...ManifestPart[]];
  readonly #partOf = new Map<string, ManifestPart>();
  readonly #icons?: IconSource;
  #iconsRendered = 0;

  /** @internal */
  constructor(url: string, origin: string, parts: [ManifestPart, ...ManifestPart[]], icons?: IconSource) {
    this.#icons = icons;
    this.#url = url;
    this.#origin = origin;
    this.#parts = parts;
    for (const part of parts) for (const name of part.manifest.names()) this.#partOf.set(name, part);
  }

  /**
   * The attributes of `<mri-img>` and of its `<img>` child, for a framework's own templates. `sources` are those of the
   * `<source>` elements of a `<picture>` around the child, which offer AVIF, and let the user's settings choose among appearances.
   */
  attributes(options: RenderOptions): ImageAttributes {
    assertOptions(options);
    const { src, crossorigin = 'anonymous', appearance, colorScheme = 'light' } = options;
    const { name, part } = this.#find(src);
    const { href } = new URL(src, this.#origin);
    const image = part.manifest.get(name)!;
    if (!image.variants.length) {
      throw new MriError(
        'bad-option',
        `${src} has only tiles, which an <img> cannot show. Give it a variant too, or write the bare tag.`,
      );
    }
    const box = boxOf(options, image);
    const { width } = box;
    const write = (url: string): string => this.#local(url);
    const artworkOf = ({ appearance: each }: Choice): ManifestImage => imageAt(image, appearanceUrl(href, each));
    const choices = appearanceChoices(image, parseAppearance(appearance), colorScheme);
    if (options.monochrome || image.monochrome) {
      const masked = monochromeSources(artworkOf(choices.at(-1)!), href, width, write);
      return imageAttributes(options, box, [{ crossorigin, ...masked }]);
    }
    const sizes = options.sizes ?? defaultSizes(width);
    const sources = choices.flatMap((choice): Attributes[] => {
      const avif = options.avif !== false && avifSource(artworkOf(choice), href, width, write);
      const usual = { media: choice.media, srcset: childSrcset(artworkOf(choice), href, width, write), sizes };
      return avif ? [{ ...usual, ...avif }, usual] : [usual];
    });
    // One colour cannot stand for all appearances.
    return imageAttributes(options, box, sources, choices[1] ? undefined : artworkOf(choices[0]!).placeholder);
  }

  /** `<mri-img>` around a plain `<img>`, which the preload scanner sees and the element reuses, or around an icon's SVG. */
  render(options: RenderOptions | IconOptions): string {
    return 'icon' in options ? this.#renderIcon(options) : imageHtml(this.attributes(options));
  }

  /** The manifest's link, and a preload that fetches it while the script is still on its way. */
  linkTags(): string {
    return headTags([{ href: this.#local(this.#url), prefix: this.#icons?.prefix }])
      .map(tagText)
      .join('');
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
        const { rows, shapes, tables } = part.json as BuiltDocument;
        const table = tables?.find(({ names }) => names.includes(name));
        if (table) {
          // With no length, the icon is fetched by itself.
          const version = part.manifest.get(name)!.variants[0]!.url.split('=').at(-1)!;
          (subset.tables ??= []).push({ ...table, head: '', names: [name], bytes: [0], versions: [[1, version]] });
          subset.version = 2;
          continue;
        }
        const row = structuredClone(rows.find((each) => each[0] === name)!);
        row[1] = subset.shapes.push(shapes[row[1]]!) - 1;
        for (const other of Object.values(row[5]?.appearances ?? {})) {
          other[0] = subset.shapes.push(shapes[other[0]]!) - 1;
        }
        subset.rows.push(row);
      }
      json = subset;
    }
    return `${openTag('script', { type: 'application/json', 'data-mri-manifest': this.#local(this.#url) })}${scriptJson(json)}</script>`;
  }

  #renderIcon({ icon, alt, width, height, id, class: className, style }: IconOptions): string {
    if (!this.#icons || !String(icon).startsWith(this.#icons.prefix + ':')) {
      const fix = this.#icons ? `Its names begin with "${this.#icons.prefix}:"` : 'Build it with --prefix';
      throw new MriError('unknown-icon', `"${icon}" is not of the set ${this.#local(this.#url)}. ${fix}.`);
    }
    const { file, shapes, isWhole } = this.#icons.find(icon);
    const host = openTag('mri-img', { icon, alt, width, height, id, class: className, style });
    const semantics = alt ? { role: 'img', 'aria-label': alt } : { 'aria-hidden': 'true' };
    const marks = attributesText({ 'data-mri-all': isWhole ? icon : undefined, ...semantics });
    const src = this.#local(urlIn(folderOf(this.#url), file));
    const child = shapes
      ? inlineSvg(shapes, marks, iconSize(shapes, width, height), this.#iconsRendered++)
      : `<noscript>${openTag('img', { src, alt: alt ?? '', width, height, style: (width ?? height) ? undefined : 'height:1em' })}</noscript>`;
    return `${host}${child}</mri-img>`;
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

/** Reads the manifest at `path`, which the site serves at `url`. `path` may be an http(s) URL, which `url` then defaults to. */
export async function openManifest(
  path: string,
  url: string | undefined = isRemote(path) ? path : undefined,
  { origin = ORIGIN, prefix }: OpenOptions = {},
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
  const parts = await readManifestFile(path, href);
  const icons = await readIconSource(path, parts);
  return new ServerImages(href, new URL(origin).origin, parts, icons && { ...icons, prefix: prefix ?? icons.prefix });
}
