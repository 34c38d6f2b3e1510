import postcss, { type Root } from 'postcss';
import { escapeHtml } from '../../server/html.js';
import { ADDED, setOwnAttributes } from './undo-edits.js';
import type { ContentSecurityPolicy } from '../page/content-security-policy.js';
import type { PageUrls } from '../page/page-urls.js';
import { attribute, isLink, keyword, textOf, type ParsedPage, type Tag } from '../page/parsed-page.js';
import { addBackgrounds, lighterBackground, setsImage } from './backgrounds.js';
import type { Context } from './context.js';
import { noteImports, noteSheet, parseSheet } from './sheets.js';

const HASHED = "the page's policy has a hash of its style";

/** Leaves only what sets a background, so that a copy of it can follow the original and change nothing else. */
function keepBackgrounds(container: postcss.Container): void {
  container.each((node) => {
    const isGroup = node.type === 'atrule' && /^(media|supports|container|layer|scope)$/i.test(node.name);
    if ((node.type === 'rule' || isGroup) && node.nodes) keepBackgrounds(node);
    const isKept =
      node.type === 'decl'
        ? /^(background|all$)/i.test(node.prop)
        : (node.type === 'rule' || isGroup) && node.nodes?.length;
    if (!isKept) node.remove();
  });
}

/** Adopts the backgrounds of one page's `<style>` elements and `style` attributes, and notes the sheets that it links. */
export async function adoptStyles(
  page: ParsedPage,
  urls: PageUrls,
  policy: ContentSecurityPolicy,
  context: Context,
): Promise<void> {
  const hasScripts = page.tags.some((tag) => tag.tagName === 'script' && !/json/.test(keyword(tag, 'type')));

  /** A policy in a header may allow the author's text by its hash, so that stays as it is. */
  async function followWithCopy(tag: Tag, root: Root): Promise<void> {
    const isManaged = tag.attrs.some(({ name }) => /^(title|on\w+|data-(styled|emotion|jss))/.test(name));
    keepBackgrounds(root);
    if (!(await addBackgrounds(root, urls, context, isManaged ? 'a script manages its <style>' : undefined))) return;
    const css = root.toString();
    policy.allow('style', css);
    const attributes = page.copyAttributes(tag, ['media', 'nonce']);
    page.insert(tag.sourceCodeLocation!.endOffset, `<style ${ADDED}${attributes}>${css}</style>`);
  }

  /** In the body, one more element would upset selectors. */
  async function changeInPlace(tag: Tag, root: Root): Promise<void> {
    const reason = hasScripts ? 'a script may hydrate its <style>' : undefined;
    await addBackgrounds(root, urls, context, policy.hashesStyles ? HASHED : reason);
    if (root.toString() !== textOf(tag)) page.replace(tag.childNodes[0]!.sourceCodeLocation!, root.toString());
  }

  async function adoptAttribute(tag: Tag, root: Root): Promise<void> {
    const declarations = root.nodes.filter((node) => node.type === 'decl').filter(setsImage);
    const winner = declarations.findLast(({ important }) => important) ?? declarations.at(-1);
    if (!winner) return;
    const value = await lighterBackground(winner, urls, context, policy.hashesStyles ? HASHED : undefined);
    if (!value) return;
    const added = `;background-image:${value}${winner.important ? '!important' : ''}`;
    setOwnAttributes(page, tag, { style: page.writtenValue(tag, 'style') + escapeHtml(added) });
  }

  for (const tag of page.tags) {
    if (isLink(tag, 'stylesheet') || (isLink(tag, 'preload') && keyword(tag, 'as') === 'style')) {
      noteSheet(urls.of(tag, 'href'), context);
    }
    const isCss = tag.tagName === 'style' && ['', 'text/css'].includes(keyword(tag, 'type'));
    const sheet = isCss && tag.sourceCodeLocation?.endTag && parseSheet(textOf(tag));
    if (sheet) {
      noteImports(sheet, urls, context);
      await (tag.parentNode!.nodeName === 'head' ? followWithCopy : changeInPlace)(tag, sheet);
    }
    // Each tag's attributes are set in one go, and these tags may get others.
    const style = /^(img|source|video|link|meta)$/.test(tag.tagName) ? undefined : attribute(tag, 'style');
    const declarations = style && tag.sourceCodeLocation?.attrs?.style && parseSheet(style);
    if (declarations) await adoptAttribute(tag, declarations);
  }
}
