import { hashOfPath } from '../../core/protocol/site-listing.js';
import { Background, type User } from './backgrounds.js';
import { pageData, pathOf } from './pictures.js';

/** The pseudo-classes whose matches change only with the DOM. */
const STRUCTURAL = /:(root|not|is|where|(nth|first|last)-)/g;
const PSEUDO_ELEMENT = /::?(before|after)$/;

/** A rule whose elements cannot be listed has none, and so keeps its full-size files. */
function usersOf(rule: CSSStyleRule, owner: Node): User[] {
  const { selectorText = '&' } = rule;
  // A comma inside brackets leaves parts that are no selectors, and those throw.
  const selectors =
    PSEUDO_ELEMENT.test(selectorText) || /::/.test(selectorText) ? selectorText.split(', ') : [selectorText];
  try {
    return selectors.flatMap((selector) => {
      const ofElement = selector.replace(PSEUDO_ELEMENT, '');
      if (/&|(^|[^\\]):/.test(ofElement.replace(STRUCTURAL, ''))) throw new Error();
      const elements = (owner.getRootNode() as Document).querySelectorAll<HTMLElement>(ofElement);
      return [...elements].map((element): User => [element, PSEUDO_ELEMENT.exec(selector)?.[0]]);
    });
  } catch {
    return [];
  }
}

export function adoptRule(rule: CSSRule, mayWait: boolean, changed: () => void): void {
  const { style, cssRules, styleSheet } = rule as Partial<CSSStyleRule & CSSImportRule>;
  if (style?.backgroundImage) {
    let top = rule.parentStyleSheet!;
    while (top.parentStyleSheet) top = top.parentStyleSheet;
    const findUsers = (): User[] | undefined =>
      top.ownerNode?.isConnected && rule.parentStyleSheet ? usersOf(rule as CSSStyleRule, top.ownerNode) : undefined;
    Background.adopt(style, rule.parentStyleSheet!.href ?? document.baseURI, findUsers, mayWait, changed);
  }
  if (styleSheet) adoptSheet(styleSheet, mayWait, changed);
  for (const inner of cssRules ?? []) adoptRule(inner, mayWait, changed);
}

/** Reading every rule of a large sheet takes long, so the page says where the pictures of its own sheets are. */
export function adoptSheet(sheet: CSSStyleSheet, mayWait: boolean, changed: () => void): void {
  let rules: CSSRuleList;
  try {
    rules = sheet.cssRules;
  } catch {
    // It is from another origin.
    return;
  }
  const [count, ...indexes] = pageData.sheets?.[hashOfPath((sheet.href && pathOf(sheet.href)) ?? '')] ?? [];
  if (count === undefined) {
    for (const rule of rules) adoptRule(rule, mayWait, changed);
    return;
  }
  // The browser drops the rules that it does not understand, which moves the later ones up.
  const dropped = Math.abs(count - rules.length);
  let at = 0;
  for (const index of indexes) {
    for (at = Math.max(at, index - dropped); at <= index && at < rules.length; at++) {
      adoptRule(rules[at]!, false, changed);
    }
  }
}
