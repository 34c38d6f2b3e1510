import { posix } from 'node:path';
import { ORIGIN } from '../../build/read-manifest-file.js';
import { MriError } from '../../../core/mri-error.js';
import { attribute, isLink, type ParsedPage, type Tag } from './parsed-page.js';

/** What the URLs in one page mean, and how to write more. */
export class PageUrls {
  /** The manifests that the page links or holds. */
  readonly manifests: readonly string[];
  readonly #base: URL;

  constructor({ tags }: ParsedPage, pageUrl: string) {
    const base = tags.flatMap((tag) => (tag.tagName === 'base' ? (attribute(tag, 'href') ?? []) : []))[0] ?? '';
    this.#base = new URL(URL.canParse(base, pageUrl) ? base : '', pageUrl);
    this.manifests = tags.flatMap(
      (tag) => this.of(tag, isLink(tag, 'mri-manifest') ? 'href' : 'data-mri-manifest') ?? [],
    );
  }

  get base(): string {
    return this.#base.href;
  }

  /** Undefined where the attribute is absent, empty or not a web address. */
  of(tag: Tag, name: string): string | undefined {
    return this.resolve(attribute(tag, name)?.trim());
  }

  resolve(text: string | undefined): string | undefined {
    const url = text && URL.canParse(text, this.base) ? new URL(text, this.base).href : '';
    return /^https?:/.test(url) ? url : undefined;
  }

  /** In the manner of `model`: whole, from the root, or relative. So it works wherever the model does. */
  write(url: string, model: string): string {
    const { origin, pathname, search, hash } = new URL(url);
    const isWhole = origin !== this.#base.origin || /^\s*(\w+:)?\/\//.test(model);
    const path = /^\s*(\w+:)?\//.test(model) ? pathname : this.#relative(pathname);
    const text = isWhole && origin !== ORIGIN ? url : path + search + hash;
    if (text.includes(new URL(ORIGIN).host)) {
      throw new MriError(
        'bad-option',
        'Its image CDN fetches from your site, and must know its address. Give a base such as https://example.com/.',
      );
    }
    return text;
  }

  #relative(pathname: string): string {
    const path = posix.relative(new URL('.', this.#base).pathname, pathname);
    return path.includes(':') ? './' + path : path;
  }
}
