// Page code reads and writes the author's attributes, and never ours.
import { AUTHORED_PREFIX, candidatesOf, OVERRIDES_ATTRIBUTE } from '../../core/protocol/site-listing.js';
import { imageOf } from './adopted-image.js';
import { isWriting, realValue, setRealValue } from './native.js';
import { authoredHtml, authoredName, authoredValue, isOverridden, override } from './overrides.js';
import { absolute, mayBePicture, pictureAt } from './pictures.js';
import { rewritten } from './source-set.js';
import { schedule } from './watch-document.js';
import { wrapGetter, wrapMethod, wrapSetter } from './wrap.js';

const SHOWS_PICTURES = /^(img|source|video|link)$/;

const namesPicture = (src: string | null, srcset?: string | null): boolean =>
  candidatesOf(src, srcset).some(({ url }) => mayBePicture(url) && !pictureAt(url)?.hasOriginal);

/** A framework preloads the originals of pictures that it is about to show. */
function dropPreload(link: Element): void {
  const isImage = realValue(link, 'as') === 'image' && !isOverridden(link, 'media');
  if (isImage && namesPicture(realValue(link, 'href'), realValue(link, 'imagesrcset'))) {
    override(link, 'media', 'not all');
  }
}

/** Our microtask is queued before the browser's own, which would fetch what the tag names. WebKit fetches at once. */
function prepare(tag: Element, name: string, value: string | null): void {
  schedule(tag);
  if (name === 'loading') return;
  rewritten.add(tag);
  const isPicture = name === 'srcset' ? namesPicture(null, value) : name !== 'sizes' && namesPicture(value);
  if (tag.localName === 'img') imageOf(tag as HTMLImageElement).willChange(isPicture);
  else if (isPicture && name === 'poster') override(tag, name, null);
}

/** `apply` makes the write that the page asked for, through the wrappers of scripts that came before ours. */
function write(tag: Element, name: string, value: string | null, apply: () => unknown): unknown {
  if (isWriting) return apply();
  if (value === null && authoredValue(tag, name) === null) return undefined;
  // A template or a parsed document loads nothing.
  if (/^(src|srcset|sizes|poster|loading)$/.test(name) && tag.ownerDocument.defaultView) prepare(tag, name, value);
  if (!isOverridden(tag, name)) apply();
  else if (/^(src|sizes)/.test(name)) {
    const ours = realValue(tag, name);
    apply();
    setRealValue(tag, AUTHORED_PREFIX + name, realValue(tag, name));
    setRealValue(tag, name, ours);
  } else setRealValue(tag, AUTHORED_PREFIX + name, value);
  if (tag.localName === 'link') dropPreload(tag);
  return undefined;
}

export function showAuthoredAttributes(): void {
  const { prototype: element } = Element;
  const defaultLoading = new Image().loading;
  const lower = (name: unknown): string => `${name}`.toLowerCase();

  for (const method of ['getAttribute', 'hasAttribute']) {
    wrapMethod(element, method, (tag, native, ...args) =>
      SHOWS_PICTURES.test(tag.localName) ? native(authoredName(tag, lower(args[0]))) : native(...args),
    );
  }
  for (const method of ['setAttribute', 'removeAttribute']) {
    wrapMethod(element, method, (tag, native, ...args) => {
      if (!SHOWS_PICTURES.test(tag.localName)) return native(...args);
      return write(tag, lower(args[0]), method === 'setAttribute' ? `${args[1]}` : null, () => native(...args));
    });
  }
  for (const [{ prototype }, names] of [
    [HTMLImageElement, ['src', 'srcset', 'sizes', 'loading']],
    [HTMLSourceElement, ['srcset', 'sizes']],
    [HTMLVideoElement, ['poster']],
    [HTMLLinkElement, ['href', 'as']],
  ] as [{ prototype: Element }, string[]][]) {
    for (const name of names) {
      wrapSetter(prototype, name, (tag, native, value) => write(tag, name, `${value}`, () => native(value)));
      wrapGetter(prototype, name, (tag, native) => {
        if (!isOverridden(tag, name)) return native();
        const value = authoredValue(tag, name);
        if (name === 'loading') return /^(lazy|eager)$/.exec(lower(value))?.[0] ?? defaultLoading;
        return value && /poster|href|src$/.test(name) ? absolute(value) : (value ?? '');
      });
    }
  }
  for (const name of ['innerHTML', 'outerHTML']) {
    wrapGetter(element, name, (_tag, native) => {
      const html = native() as string;
      return html.includes(OVERRIDES_ATTRIBUTE) ? authoredHtml(html) : html;
    });
  }
}
