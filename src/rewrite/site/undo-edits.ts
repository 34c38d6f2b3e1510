import { OWN, WAS } from '../../core/protocol/site-listing.js';
import { attribute, has, type ParsedPage, type Tag } from '../page/parsed-page.js';

/** On each element that `mri-img site` adds. */
export const ADDED = 'data-mri-added';

/** Sets attributes in a way that `undoOwnEdits` takes back to the byte. Each value must be fit to stand in double quotes. */
export function setOwnAttributes(page: ParsedPage, tag: Tag, values: Readonly<Record<string, string>>): void {
  const names = Object.keys(values);
  const written = names.map((name) => `${name}="${values[name]}"`);
  page.addAttribute(tag, [...written, `${OWN}="${names.join(' ')}"`].join(' '));
  for (const name of names.filter((each) => has(tag, each))) {
    page.insert(tag.sourceCodeLocation!.attrs![name]!.startOffset, WAS);
  }
}

/** The page as its author left it. Each run starts from that, and so gives the same result from the same files. */
export function undoOwnEdits(page: ParsedPage): ParsedPage {
  for (const tag of page.tags) {
    const spans = tag.sourceCodeLocation?.attrs;
    if (has(tag, ADDED)) page.remove(tag);
    if (!spans || !has(tag, OWN)) continue;
    for (const name of [...attribute(tag, OWN)!.split(' '), OWN]) {
      if (has(tag, name)) page.removeAttribute(tag, name);
      const startOffset = spans[WAS + name]?.startOffset;
      if (startOffset) page.replace({ startOffset, endOffset: startOffset + WAS.length }, '');
    }
  }
  return page.reread();
}
