import { readFileSync, statSync } from 'node:fs';
import postcss from 'postcss';
import selectorParser from 'postcss-selector-parser';
import parseValue from 'postcss-value-parser';
import { resolveUrl } from '../../../core/protocol/names.js';
import { isStyleSheet } from './img-rules.js';
import { MAX_FILE_BYTES } from '../../folder/text-file.js';
import type { PageUrls } from '../../page/page-urls.js';
import { has, textOf, type ParsedPage } from '../../page/parsed-page.js';
import type { ServedFolder } from '../../folder/served-folder.js';

/** Marks of frameworks that refuse markup which they did not render. */
export const HYDRATED =
  /__next_f|__NEXT_DATA__|__NUXT__|__(remix|reactRouter)Context|___gatsby|<!--\$-->|data-reactroot|data-server-rendered|ng-version/;
const LOOKS_FOR_IMG = /document\.images|(querySelector(All)?|TagName|find|closest|\$)\(\s*["'`]([^"'`]*[\s>,])?img\b/i;

/** A copy of a rule serves only where `img` stands for the element itself, and not for a neighbour or an exception. */
function isUncopiable(selector: string): boolean {
  if (!/img/i.test(selector)) return false;
  let [namesImg, isTangled] = [false, false];
  selectorParser((root) => {
    root.walkTags((tag) => {
      if (tag.value.toLowerCase() !== 'img') return;
      namesImg = true;
      for (let node: selectorParser.Node | undefined = tag; node; node = node.parent as selectorParser.Node) {
        isTangled ||= node.type === 'pseudo' && !/^:(is|where)$/i.test(node.value);
      }
    });
    root.walkCombinators(({ value }) => void (isTangled ||= /[+~]/.test(value)));
    root.walkPseudos(({ value }) => void (isTangled ||= /-of-type/i.test(value)));
  }).processSync(selector);
  return namesImg && isTangled;
}

interface Reading {
  readonly doubt?: string;
  readonly hasImgRules: boolean;
}

/** Finds why a page's `<img>` tags cannot be renamed with certainty that all will apply as it did. */
export class Doubts {
  readonly #site: ServedFolder;
  readonly #sheets = new Map<string, Reading>();

  constructor(site: ServedFolder) {
    this.#site = site;
  }

  about(page: ParsedPage, urls: PageUrls): string | undefined {
    if (HYDRATED.test(page.toString())) return 'a framework hydrates it';
    if (page.tags.some((tag) => tag.tagName === 'script' && LOOKS_FOR_IMG.test(textOf(tag)))) {
      return 'a script in it looks for img elements';
    }
    for (const tag of page.tags.filter(isStyleSheet)) {
      const { doubt, hasImgRules } =
        tag.tagName === 'style' ? this.#read(textOf(tag), urls.base) : this.#sheetAt(urls.of(tag, 'href') ?? '');
      if (doubt) return doubt;
      if (hasImgRules && ['disabled', 'onload', 'title'].some((name) => has(tag, name))) {
        return 'a style sheet with rules for img is switched on or off later';
      }
    }
    return undefined;
  }

  #sheetAt(url: string): Reading {
    const path = this.#site.fileAt(url);
    if (path && !this.#sheets.has(url)) {
      // A sheet may import itself.
      this.#sheets.set(url, { hasImgRules: false });
      const tooLarge = { doubt: 'a style sheet is too large to read', hasImgRules: true };
      this.#sheets.set(
        url,
        statSync(path).size > MAX_FILE_BYTES ? tooLarge : this.#read(readFileSync(path, 'utf8'), url),
      );
    }
    return this.#sheets.get(url) ?? { hasImgRules: false };
  }

  #read(text: string, url: string): Reading {
    let doubt: string | undefined;
    let hasImgRules = false;
    let layers = 0;
    try {
      const root = postcss.parse(text, { map: false });
      root.walkRules(({ selectors }) => {
        hasImgRules ||= selectors.some((each) => /(^|[^\w.#-])img(?![\w-])/i.test(each));
        const tangled = selectors.find(isUncopiable);
        if (tangled) doubt ??= `the selector "${tangled}" would match other elements`;
      });
      root.walkAtRules(/^import$/i, ({ params }) => {
        const [first] = parseValue(params).nodes;
        const imported = this.#sheetAt(
          resolveUrl((first?.type === 'function' ? first.nodes[0] : first)?.value ?? '', url),
        );
        if (imported.hasImgRules && layers) doubt ??= 'its rules for img are in imported layers';
        if (/\blayer\b/i.test(params)) layers++;
        doubt ??= imported.doubt;
        hasImgRules ||= imported.hasImgRules;
      });
    } catch {
      // The copier reports a sheet that cannot be parsed.
    }
    return { doubt, hasImgRules };
  }
}
