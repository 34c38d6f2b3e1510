import type { Root } from 'postcss';
import selectorParser from 'postcss-selector-parser';
import { memo } from '../../../core/helpers/memo.js';
import type { ServedFolder } from '../../folder/served-folder.js';
import type { Page } from '../../page/page.js';
import { has, textOf } from '../../page/parsed-page.js';
import { importedUrl, parseCss, readSheet } from '../../page/style-sheets.js';

const LOOKS_FOR_IMG = /document\.images|(querySelector(All)?|TagName|find|closest|\$)\(\s*["'`]([^"'`]*[\s>,])?img\b/i;

/** A copy of a rule serves only where `img` stands for the element itself, and not for a neighbour or an exception. */
function isUncopiable(selector: string): boolean {
  if (!/img/i.test(selector)) return false;
  let [namesImg, isTangled] = [false, false];
  const check = selectorParser((root) => {
    root.walkTags((tag) => {
      if (tag.value.toLowerCase() !== 'img') return;
      namesImg = true;
      for (let node: selectorParser.Node | undefined = tag; node; node = node.parent as selectorParser.Node) {
        isTangled ||= node.type === 'pseudo' && !/^:(is|where)$/i.test(node.value);
      }
    });
    root.walkCombinators(({ value }) => void (isTangled ||= /[+~]/.test(value)));
    root.walkPseudos(({ value }) => void (isTangled ||= /-of-type/i.test(value)));
  });
  try {
    check.processSync(selector);
  } catch {
    // A browser drops a rule whose selector it cannot read.
  }
  return namesImg && isTangled;
}

interface Reading {
  readonly reason?: string;
  readonly hasImgRules?: boolean;
}

/** Finds why a page's `<img>` tags cannot be renamed with certainty that all will apply as it did. */
export class ReasonsToSkip {
  readonly #folder: ServedFolder;
  readonly #sheets = new Map<string, Reading>();

  constructor(folder: ServedFolder) {
    this.#folder = folder;
  }

  about({ isHydrated, scripts, styleSheets, urls }: Page): string | undefined {
    if (isHydrated) return 'a framework hydrates it';
    if (scripts.some((tag) => LOOKS_FOR_IMG.test(textOf(tag)))) return 'a script in it looks for img elements';
    for (const tag of styleSheets) {
      const { reason, hasImgRules } =
        tag.tagName === 'style'
          ? this.#read(parseCss(textOf(tag)), urls.base)
          : this.#sheetAt(urls.of(tag, 'href') ?? '');
      if (reason) return reason;
      if (hasImgRules && ['disabled', 'onload', 'title'].some((name) => has(tag, name))) {
        return 'a style sheet with rules for img is switched on or off later';
      }
    }
    return undefined;
  }

  #sheetAt(url: string): Reading {
    return memo(this.#sheets, url, () => {
      // A sheet may import itself.
      this.#sheets.set(url, {});
      const root = readSheet(this.#folder, url);
      if (root === 'too large') return { reason: 'a style sheet is too large to read' };
      return root ? this.#read(root, url) : {};
    });
  }

  #read(root: Root, url: string): Reading {
    let reason: string | undefined;
    let hasImgRules = false;
    let layers = 0;
    root.walkRules(({ selectors }) => {
      hasImgRules ||= selectors.some((each) => /(^|[^\w.#-])img(?![\w-])/i.test(each));
      const tangled = selectors.find(isUncopiable);
      if (tangled) reason ??= `the selector "${tangled}" would match other elements`;
    });
    root.walkAtRules(/^import$/i, (rule) => {
      const imported = this.#sheetAt(importedUrl(rule, url));
      if (imported.hasImgRules && layers) reason ??= 'its rules for img are in imported layers';
      if (/\blayer\b/i.test(rule.params)) layers++;
      reason ??= imported.reason;
      hasImgRules ||= !!imported.hasImgRules;
    });
    return { reason, hasImgRules };
  }
}
