import type { AtRule, ChildNode, Container, Root, Rule } from 'postcss';
import selectorParser from 'postcss-selector-parser';
import { memo } from '../../../core/helpers/memo.js';
import { resolveUrl } from '../../../core/protocol/names.js';
import type { ServedFolder } from '../../folder/served-folder.js';
import type { Page } from '../../page/page.js';
import { attribute, has, isLink, textOf } from '../../page/parsed-page.js';
import { parseCss, readSheet } from '../../page/style-sheets.js';
import type { Pass } from '../../pipeline.js';
import { TAKEN_OVER_ATTRIBUTE } from '../marks.js';
import type { PageState } from '../passes.js';

/** As specific as `img` is. */
const STAND_IN = `mri-img:where([${TAKEN_OVER_ATTRIBUTE}])`;
const GROUPS = ['media', 'supports', 'layer', 'container', 'scope', 'starting-style'];
const IMPORT = /^(?:url\(\s*)?["']?([^"')\s]+)["']?\s*\)?\s*(layer(?:\([^)]*\))?)?\s*(?:supports\((.*)\))?\s*(.*)$/is;
const CSS_URL = /url\(\s*(["']?)([^"')#][^"')]*)\1\s*\)/gi;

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
class ImgRules {
  readonly #folder: ServedFolder;
  readonly #sheets = new Map<string, string>();

  constructor(folder: ServedFolder) {
    this.#folder = folder;
  }

  /** `complain` hears of a style sheet that cannot be parsed. */
  of({ styleSheets, urls }: Page, complain: (error: Error) => void): string {
    const sheets = styleSheets.filter((tag) => !isLink(tag, 'alternate'));
    const rules = sheets.map((tag) => {
      try {
        const media = attribute(tag, 'media')?.trim();
        const own =
          tag.tagName === 'style'
            ? this.#read(parseCss(textOf(tag)), urls.base)
            : this.#sheetAt(urls.of(tag, 'href') ?? '');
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
      const root = readSheet(this.#folder, url);
      return typeof root === 'object' ? this.#read(root, url) : '';
    });
  }

  #read(root: Root, url: string): string {
    const rules = this.#inside(root, url);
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

export function copyImgRules(folder: ServedFolder): Pass<PageState> {
  const rules = new ImgRules(folder);
  return (page, state) => {
    if (!page.tags.some((tag) => has(tag, TAKEN_OVER_ATTRIBUTE))) return;
    state.css += rules.of(page, ({ message }) =>
      state.warn(
        'source-unreadable',
        `A style sheet cannot be read (${message}). Repeat its rules for img for mri-img.`,
      ),
    );
  };
}
