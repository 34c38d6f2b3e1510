// Lets page code see only the base image: it reads and writes the author's attributes, and never ours.
import { candidatesOf, OVERRIDES_ATTRIBUTE } from '../core/protocol/site-listing.js';
import { awaited, images } from './adopted-image.js';
import {
  authoredHtml,
  authoredName,
  authoredValue,
  isOverridden,
  override,
  overridesOf,
  realValue,
  setRealValue,
} from './overrides.js';
import { absolute, mayBePicture } from './pictures.js';
import { holdSrcset } from './source-set.js';
import { wrapGetter, wrapMethod, wrapSetter } from './wrap.js';

/** Has a tag looked at before the browser's own microtask, which would fetch what the tag names. */
type Schedule = (tag: Element) => void;

const namesPicture = (src: string | null, srcset?: string | null): boolean =>
  candidatesOf(src, srcset).some(({ url }) => mayBePicture(url));

/** WebKit fetches as soon as an attribute is set, so the tag is held back first. */
function holdBack(tag: Element, name: string, value: string): void {
  if (name === 'poster' && namesPicture(value)) override(tag, name, null);
  if (
    !(name === 'src' ? tag instanceof Image && namesPicture(value) : name === 'srcset' && namesPicture(null, value))
  ) {
    return;
  }
  if (tag instanceof Image && realValue(tag, 'loading') !== 'lazy') override(tag, 'loading', 'lazy');
  // Laziness is enough only for an image that has never loaded.
  if (name === 'srcset' || tag.isConnected || (tag as HTMLImageElement).currentSrc) holdSrcset(tag);
}

/** A framework preloads the originals of pictures that it is about to show. */
function dropPreload(link: Element): void {
  const isImage = realValue(link, 'as') === 'image' && !isOverridden(link, 'media');
  if (isImage && namesPicture(realValue(link, 'href'), realValue(link, 'imagesrcset'))) {
    override(link, 'media', 'not all');
  }
}

function showAuthoredAttributes(schedule: Schedule): void {
  const defaultLoading = new Image().loading;

  function write(tag: Element, name: string, value: string | null): void {
    // A template or a parsed document loads nothing.
    if (/^(src|srcset|poster|loading)$/.test(name) && tag.ownerDocument.defaultView) {
      schedule(tag);
      if (name === 'loading' && value === 'eager') awaited.add(tag);
      if (value) holdBack(tag, name, value);
    }
    setRealValue(tag, authoredName(tag, name), value);
    if (tag.localName === 'link') dropPreload(tag);
  }

  for (const [{ prototype }, names] of [
    [HTMLImageElement, ['src', 'srcset', 'sizes', 'loading']],
    [HTMLSourceElement, ['srcset', 'sizes']],
    [HTMLVideoElement, ['poster']],
    [HTMLLinkElement, ['href', 'as']],
  ] as [{ prototype: Element }, string[]][]) {
    const lower = (name: unknown): string => `${name}`.toLowerCase();
    wrapMethod(prototype, 'getAttribute', (tag, _native, name) => authoredValue(tag, lower(name)));
    wrapMethod(prototype, 'hasAttribute', (tag, _native, name) => authoredValue(tag, lower(name)) !== null);
    wrapMethod(prototype, 'setAttribute', (tag, _native, name, value) => write(tag, lower(name), `${value}`));
    wrapMethod(prototype, 'removeAttribute', (tag, _native, name) => write(tag, lower(name), null));
    for (const name of names) {
      wrapSetter(prototype, name, (tag, _native, value) => write(tag, name, `${value}`));
      wrapGetter(prototype, name, (tag, native) => {
        if (!isOverridden(tag, name)) return native();
        const value = authoredValue(tag, name);
        if (value === null) return name === 'loading' ? defaultLoading : '';
        return /poster|href/.test(name) ? absolute(value) : value;
      });
    }
  }
  for (const name of ['innerHTML', 'outerHTML']) {
    wrapGetter(Element.prototype, name, (_tag, native) => {
      const html = native() as string;
      return html.includes(OVERRIDES_ATTRIBUTE) ? authoredHtml(html) : html;
    });
  }
}

function showBasePicture(): void {
  const { prototype } = HTMLImageElement;
  const isHeld = (img: Element): boolean => images.get(img)?.state === 'held';
  wrapGetter(prototype, 'currentSrc', (img, native) => images.get(img)?.active?.url ?? (isHeld(img) ? '' : native()));
  wrapGetter(prototype, 'complete', (img, native) => !isHeld(img) && (images.get(img)?.isSwapping || native()));
  for (const [name, side] of [
    ['naturalWidth', 'width'],
    ['naturalHeight', 'height'],
  ] as const) {
    wrapGetter(prototype, name, (img, native) =>
      Math.floor(images.get(img)?.active?.naturalSize?.[side] ?? (native() as number)),
    );
  }
  // A canvas counts the pixels of the file, so the rectangles are converted from the original's.
  wrapMethod(CanvasRenderingContext2D.prototype, 'drawImage', (_context, native, img, ...sides) => {
    const { picture, offered } = images.get(img as Element)?.active ?? {};
    if (picture && offered && sides.length === 2) sides.push(picture.width, picture.height);
    if (picture && offered && sides.length === 8) {
      for (let i = 0; i < 4; i++) {
        (sides[i] as number) *= i % 2 ? offered.height / picture.height : offered.width / picture.width;
      }
    }
    return native(img, ...sides);
  });
}

/** An image that we have made lazy might never load for code that waits for it. */
function noteWaiting(schedule: Schedule): void {
  const { prototype } = HTMLImageElement;
  function wait(img: Element): void {
    awaited.add(img);
    if (overridesOf(img).length) schedule(img);
  }
  wrapMethod(prototype, 'addEventListener', (img, native, ...args) => {
    if (args[0] === 'load') wait(img);
    return native(...args);
  });
  const { get, set } = Object.getOwnPropertyDescriptor(HTMLElement.prototype, 'onload')!;
  Object.defineProperty(prototype, 'onload', { get, set, configurable: true });
  wrapSetter(prototype, 'onload', (img, native, handler) => {
    if (handler) wait(img);
    native(handler);
  });
  // A decode is rejected if the `srcset` changes under it, so it starts once the variant is chosen and has come.
  wrapMethod(prototype, 'decode', async (img, native) => {
    if (overridesOf(img).length && !img.complete) {
      await new Promise((resolve) => ['load', 'error'].forEach((type) => img.addEventListener(type, resolve)));
    }
    return native();
  });
}

export function showOnlyBaseImages(schedule: Schedule): void {
  showAuthoredAttributes(schedule);
  showBasePicture();
  noteWaiting(schedule);
}
