// Takes back what any release of `mri-img site` did, and keeps what the author has changed since.
import { AUTHORED_PREFIX, OUR_URL, OVERRIDES_ATTRIBUTE } from '../../../core/protocol/site-listing.js';
import { withoutImageSets } from '../../earlier-releases/image-sets.js';
import { directivesIn, escapePolicy, policyHash, policyText } from '../page/content-security-policy.js';
import { ADDED_ATTRIBUTE, type Page } from '../page/page.js';
import { attribute, has, textOf, type Tag } from '../page/parsed-page.js';

/** What the author has written over our value for an attribute. Undefined if it is still ours. */
function editedValue(tag: Tag, name: string, ourHashes: readonly string[]): string | undefined {
  const value = attribute(tag, name);
  const before = attribute(tag, AUTHORED_PREFIX + name);
  if (value === undefined || name.startsWith('data-mri-')) return undefined;
  if (name === 'style') return withoutImageSets(value) === before ? undefined : withoutImageSets(value);
  if (name === 'content') {
    const authored = directivesIn(before);
    const isAuthors = (word: string, i: number): boolean => !ourHashes.includes(word) || !!authored[i]?.includes(word);
    const policy = policyText(directivesIn(value).map((words, i) => words.filter((word) => isAuthors(word, i))));
    return policy === policyText(authored) ? undefined : policy;
  }
  const ourValue = {
    loading: /^lazy$/,
    media: /^(not all|\(scripting: enabled\))$/,
    rel: /^$/,
    src: /(^|\/)mri-img(\/late)?\.js$/,
    poster: OUR_URL,
    href: OUR_URL,
    imagesrcset: OUR_URL,
  }[name];
  return !ourValue || ourValue.test(value) ? undefined : value;
}

/** Each run starts from the page as its author left it, and so gives the same result from the same files. */
export function undoEdits(page: Page): Page {
  const added = page.tags.filter((tag) => has(tag, ADDED_ATTRIBUTE));
  const ourHashes = added.map((tag) => policyHash(textOf(tag)));
  for (const tag of page.tags) {
    const spans = tag.sourceCodeLocation?.attrs;
    if (added.includes(tag)) page.remove(tag);
    else if (tag.tagName === 'style' && withoutImageSets(textOf(tag)) !== textOf(tag)) {
      const span = tag.childNodes[0]!.sourceCodeLocation!;
      page.replace(span, withoutImageSets(page.text.slice(span.startOffset, span.endOffset)));
    }
    if (!spans || !has(tag, OVERRIDES_ATTRIBUTE)) continue;
    for (const name of [...attribute(tag, OVERRIDES_ATTRIBUTE)!.split(' '), OVERRIDES_ATTRIBUTE]) {
      const edited = editedValue(tag, name, ourHashes);
      const authored = spans[AUTHORED_PREFIX + name];
      if (edited === undefined) {
        if (has(tag, name)) page.removeAttribute(tag, name);
        if (authored) page.replace({ ...authored, endOffset: authored.startOffset + AUTHORED_PREFIX.length }, '');
        continue;
      }
      if (edited !== attribute(tag, name)) {
        page.replace(spans[name]!, `${name}="${escapePolicy(edited)}"`);
      }
      if (authored) page.removeAttribute(tag, AUTHORED_PREFIX + name);
    }
  }
  return page.reread();
}
