import { AUTHORED_PREFIX, OVERRIDES_ATTRIBUTE } from '../../../core/protocol/site-listing.js';
import { memo } from '../../../core/helpers/memo.js';
import { ContentSecurityPolicy } from './content-security-policy.js';
import { PageUrls } from './page-urls.js';
import { attribute, has, isLink, keyword, ParsedPage, textOf, type Tag } from './parsed-page.js';

/** On each element that `mri-img site` adds. */
export const ADDED_ATTRIBUTE = 'data-mri-added';

/** The marks of frameworks that refuse markup which they did not render. */
const HYDRATION = {
  attribute: /^(data-reactroot|data-server-rendered|ng-version)$/,
  id: /^(__NEXT_DATA__|__NUXT_DATA__|___gatsby)$/,
  script: /__next_f|__NUXT__|__(remix|reactRouter)Context|___gatsby/,
};

/** One page, with its URLs, its content security policy and its style sheets. Every pass reads and changes this. */
export class Page extends ParsedPage {
  readonly url: string;
  readonly urls: PageUrls;
  readonly csp: ContentSecurityPolicy;
  /** Whether changes are marked, so that they can be taken back to the byte. */
  isUndoable = false;
  readonly #overrides = new Map<Tag, Record<string, string>>();

  constructor(text: string, url: string) {
    super(text);
    this.url = url;
    this.urls = new PageUrls(this, url);
    this.csp = new ContentSecurityPolicy(this);
  }

  /** Each `<style>`, and each link to a sheet. */
  get styleSheets(): Tag[] {
    return this.tags.filter((tag) => tag.tagName === 'style' || isLink(tag, 'stylesheet'));
  }

  /** Those that run, and import maps. */
  get scripts(): Tag[] {
    return this.tags.filter((tag) => tag.tagName === 'script' && !/json|template|html/.test(keyword(tag, 'type')));
  }

  get hasScripts(): boolean {
    return this.scripts.length > 0 || this.tags.some(({ attrs }) => attrs.some(({ name }) => name.startsWith('on')));
  }

  get isHydrated(): boolean {
    const isMarked = (tag: Tag): boolean =>
      tag.attrs.some(({ name }) => HYDRATION.attribute.test(name)) || HYDRATION.id.test(attribute(tag, 'id') ?? '');
    return (
      this.comments.includes('$') ||
      this.tags.some(isMarked) ||
      this.scripts.some((tag) => HYDRATION.script.test(textOf(tag)))
    );
  }

  /** It is to be shown inside some other page. */
  get isFragment(): boolean {
    const isOfWholePage = (tag: Tag): boolean =>
      !!tag.sourceCodeLocation && /^(html|head|body|title|meta|link)$/.test(tag.tagName);
    return !this.hasDoctype && !this.tags.some(isOfWholePage);
  }

  addElement(offset: number, html: string): void {
    this.insert(offset, this.isUndoable ? html.replace(/^<[\w-]+/, `$& ${ADDED_ATTRIBUTE}`) : html);
  }

  /** The value must be fit to stand in double quotes. */
  setAttribute(tag: Tag, name: string, value: string): void {
    const written = tag.sourceCodeLocation!.attrs?.[name];
    if (this.isUndoable) memo(this.#overrides, tag, (): Record<string, string> => ({}))[name] = value;
    else if (written) this.replace(written, `${name}="${value}"`);
    else this.addAttribute(tag, `${name}="${value}"`);
  }

  dropLink(tag: Tag): void {
    if (this.isUndoable) this.setAttribute(tag, 'rel', '');
    else this.remove(tag);
  }

  override toString(): string {
    for (const [tag, values] of this.#overrides) {
      const names = Object.keys(values);
      const written = names.map((name) => `${name}="${values[name]}"`);
      this.addAttribute(tag, [...written, `${OVERRIDES_ATTRIBUTE}="${names.join(' ')}"`].join(' '));
      for (const name of names.filter((each) => has(tag, each))) {
        this.insert(tag.sourceCodeLocation!.attrs![name]!.startOffset, AUTHORED_PREFIX);
      }
    }
    this.#overrides.clear();
    return super.toString();
  }

  /** The page with its changes made, for the passes that must see them. */
  reread(): Page {
    const text = this.toString();
    return text === this.text ? this : new Page(text, this.url);
  }
}
