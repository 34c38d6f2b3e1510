import { readFileSync } from 'node:fs';
import postcss, { type AtRule, type ChildNode, type Container, type Rule } from 'postcss';
import selectorParser from 'postcss-selector-parser';
import { memo } from '../../../core/helpers/memo.js';
import { resolveUrl } from '../../../core/protocol/names.js';
import { TAKEN_OVER } from '../marks.js';
import type { PageUrls } from '../../page/page-urls.js';
import { attribute, isLink, textOf, type ParsedPage, type Tag } from '../../page/parsed-page.js';
import type { ServedFolder } from '../../folder/served-folder.js';

/** As specific as `img` is. */
const STAND_IN = `mri-img:where([${TAKEN_OVER}])`;
const GROUPS = ['media', 'supports', 'layer', 'container', 'scope', 'starting-style'];
const IMPORT = /^(?:url\(\s*)?["']?([^"')\s]+)["']?\s*\)?\s*(layer(?:\([^)]*\))?)?\s*(?:supports\((.*)\))?\s*(.*)$/is;
const CSS_URL = /url\(\s*(["']?)([^"')#][^"')]*)\1\s*\)/gi;

export const isStyleSheet = (tag: Tag): boolean => tag.tagName === 'style' || isLink(tag, 'stylesheet');

function isNegated(node: selectorParser.Node): boolean {
  const parent = node.parent as selectorParser.Node | undefined;
  return !!parent && (parent.value?.toLowerCase() === ':not' || isNegated(parent));
}

/** Those of a rule's selectors that name `img`, with our tag in its place. */
function renamedSelectors({ selectors }: Rule): string[] {
  const rename = selectorParser((root) =>
    root.walkTags((tag) => {
      if (tag.value.toLowerCase() === 'img' && !isNegated(tag)) tag.value = STAND_IN;
    }),
  );
  return selectors
    .filter((selector) => /img/i.test(selector))
    .map((selector) => rename.processSync(selector))
    .filter((selector) => selector.includes(STAND_IN));
}

const within = (prelude: string | undefined, rules: string): string =>
  prelude && rules ? `${prelude}{${rules}}` : rules;

/** Repeats a site's rules for `img` for the elements that have taken over from one, in their order and their layers. */
export class ImgRules {
  readonly #site: ServedFolder;
  readonly #sheets = new Map<string, string>();

  constructor(site: ServedFolder) {
    this.#site = site;
  }

  /** `complain` hears of a style sheet that cannot be parsed. */
  of(page: ParsedPage, urls: PageUrls, complain: (error: Error) => void): string {
    const sheets = page.tags.filter((tag) => isStyleSheet(tag) && !isLink(tag, 'alternate'));
    const rules = sheets.map((tag) => {
      try {
        const media = attribute(tag, 'media')?.trim();
        const own =
          tag.tagName === 'style' ? this.#read(textOf(tag), urls.base) : this.#sheetAt(urls.of(tag, 'href') ?? '');
        return within(media && `@media ${media}`, own);
      } catch (error) {
        complain(error as Error);
        return '';
      }
    });
    if (!rules.some((text) => text.includes(STAND_IN))) return '';
    return rules
      .join('')
      .replace(CSS_URL, (all, _quote, url: string) => (/^https?:/.test(url) ? `url("${urls.write(url, '')}")` : all))
      .replace(/<(?=\/)|[^\0-~]/gu, (char) => `\\${char.codePointAt(0)!.toString(16)} `);
  }

  #sheetAt(url: string): string {
    return memo(this.#sheets, url, () => {
      // A sheet may import itself.
      this.#sheets.set(url, '');
      const path = this.#site.fileAt(url);
      return path ? this.#read(readFileSync(path, 'utf8'), url) : '';
    });
  }

  #read(text: string, url: string): string {
    const rules = this.#inside(postcss.parse(text, { map: false }), url);
    return rules.replace(CSS_URL, (_all, _quote, link: string) => `url("${resolveUrl(link, url)}")`);
  }

  #inside({ nodes = [] }: Container<ChildNode>, url: string): string {
    return nodes.map((node) => this.#copy(node, url)).join('');
  }

  #copy(node: ChildNode, url: string): string {
    if (node.type === 'atrule') return this.#copyAtRule(node, url);
    if (node.type !== 'rule') return '';
    const selectors = renamedSelectors(node);
    const body = node.nodes.map((each) => each.toString() + (each.type === 'decl' ? ';' : '')).join('');
    return (selectors.length ? within(selectors.join(), body) : '') + within(node.selector, this.#inside(node, url));
  }

  #copyAtRule(rule: AtRule, url: string): string {
    const name = rule.name.toLowerCase();
    if (name === 'import') {
      const [, link = '', layer, supports, media] = IMPORT.exec(rule.params) ?? [];
      const layered = within(layer && '@' + layer.replace(/[()]/g, ' '), this.#sheetAt(resolveUrl(link, url)));
      return within(media && `@media ${media}`, within(supports && `@supports (${supports})`, layered));
    }
    if (!GROUPS.includes(name)) return '';
    const rules = within(`@${name} ${rule.params}`, this.#inside(rule, url));
    // Layers rank in the order in which they are first named, and this copy comes before the sheet.
    return rules || (name === 'layer' && rule.params ? `@layer ${rule.params};` : '');
  }
}
