// What the script must know of a page's style sheets. No sheet is ever changed.
import type { AtRule, ChildNode, Container, Declaration, Root, Rule } from 'postcss';
import parseSelectors from 'postcss-selector-parser';
import parseValue from 'postcss-value-parser';
import { memo } from '../../../core/helpers/memo.js';
import { resolveUrl } from '../../../core/protocol/names.js';
import type { SheetIndex } from '../../../core/protocol/site-listing.js';
import type { ServedFolder } from '../folder/served-folder.js';
import type { Page } from '../page/page.js';
import { attribute, textOf } from '../page/parsed-page.js';
import { addressIn, importedUrl, parseCss, readSheet } from '../page/style-sheets.js';

export const PHONE = { width: 390, scale: 3 };

interface Background {
  readonly url: string;
  /** Absent where a phone does not apply the rule. */
  readonly selector?: string;
  readonly reason?: string;
}

interface Sheet {
  /** Absent for a `<style>`. */
  readonly path?: string;
  readonly index: SheetIndex;
  readonly backgrounds: Background[];
  readonly imports: string[];
}

/** It knows only the commonest media queries, and takes any other to match. */
export function suitsPhone(media: string): boolean {
  const [, length, unit] = /(?:min-width\s*:|width\s*>=?)\s*([\d.]+)(px|r?em)/.exec(media) ?? [];
  return !/^print$|prefers-color-scheme\s*:\s*dark/.test(media) && !(+length! * (unit === 'px' ? 1 : 16) > PHONE.width);
}

function selectorOf({ parent }: Declaration): string | undefined {
  for (let node = parent as Container | undefined; node; node = node.parent as Container | undefined) {
    const { name = '', params } = node as AtRule;
    if (/keyframes/i.test(name) || (/^media$/i.test(name) && !suitsPhone(params))) return undefined;
  }
  return (parent as Partial<Rule>).selector;
}

function backgroundsOf(node: ChildNode, baseUrl: string): Background[] {
  if (node.type !== 'decl') {
    return 'nodes' in node ? (node.nodes ?? []).flatMap((each) => backgroundsOf(each, baseUrl)) : [];
  }
  if (!/^background(-image)?$/i.test(node.prop) || !/url\(/i.test(node.value)) return [];
  // The CSSOM does not give the parts of a shorthand that has a variable.
  const reason =
    node.prop.toLowerCase() === 'background' && /var\(/i.test(node.value) ? 'its rule has a var()' : undefined;
  return parseValue(node.value)
    .nodes.flatMap((each) => addressIn(each) || [])
    .map((address) => ({ url: resolveUrl(address, baseUrl), selector: selectorOf(node), reason }))
    .filter(({ url }) => /^https?:/.test(url) && url.split('#')[0] !== baseUrl);
}

/** Of a `style` attribute. */
export const backgroundsIn = (style: string, baseUrl: string): Background[] =>
  /url\(/i.test(style) ? parseCss(style).nodes.flatMap((node) => backgroundsOf(node, baseUrl)) : [];

function describe(root: Root, url: string, path?: string): Sheet {
  const isAtRule = (node: ChildNode, name: string): node is AtRule =>
    node.type === 'atrule' && node.name.toLowerCase() === name;
  const rules = root.nodes.filter((node) => node.type !== 'comment' && !isAtRule(node, 'charset'));
  const backgrounds = rules.map((rule) => backgroundsOf(rule, url));
  return {
    path,
    index: [rules.length, ...[...rules.keys()].filter((i) => backgrounds[i]!.length || isAtRule(rules[i]!, 'import'))],
    backgrounds: backgrounds.flat(),
    imports: rules.flatMap((rule) => (isAtRule(rule, 'import') ? importedUrl(rule, url) : [])),
  };
}

/** Each linked sheet is read once for the whole site. */
export class SiteSheets {
  readonly #site: ServedFolder;
  readonly #linked = new Map<string, Sheet[]>();

  constructor(site: ServedFolder) {
    this.#site = site;
  }

  /** With those that they import. */
  of({ styleSheets, urls }: Page): Sheet[] {
    const found = new Set(
      styleSheets.flatMap((tag) => {
        if (tag.tagName !== 'style') return this.#at(urls.of(tag, 'href'));
        return /url\(|@import/i.test(textOf(tag)) ? describe(parseCss(textOf(tag)), urls.base) : [];
      }),
    );
    for (const { imports } of found) for (const sheet of imports.flatMap((url) => this.#at(url))) found.add(sheet);
    return [...found];
  }

  #at(url: string | undefined): Sheet[] {
    const path = url && this.#site.pathAt(url);
    if (!path) return [];
    return memo(this.#linked, path, () => {
      const root = readSheet(this.#site, url);
      return typeof root === 'object' ? [describe(root, url, path)] : [];
    });
  }
}

/** A sheet serves many pages. A rule is taken to apply to a page that has all the classes and ids which it names. */
export function mayApply({ tags }: Page): (selector?: string) => boolean {
  const namesOf = (kind: string): string[] =>
    tags.flatMap((tag) => attribute(tag, kind)?.split(/\s+/) ?? []).map((name) => `${kind} ${name}`);
  let names: Set<string> | undefined;
  return (selector) => {
    const known = (names ??= new Set(['class', 'id'].flatMap(namesOf)));
    try {
      return parseSelectors()
        .astSync(selector!)
        .nodes.some(({ nodes }) =>
          nodes.every(({ type, value }) => (type !== 'class' && type !== 'id') || known.has(`${type} ${value}`)),
        );
    } catch {
      return false;
    }
  };
}
