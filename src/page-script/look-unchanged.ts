import type { Size } from '../core/helpers/size.js';

/**
 * Hides from the page's code that an `<img>` has become lazy and has another file. Its natural size stays `base()`, and
 * `awaited` is called when code waits for the picture, which might otherwise never load. Returns what undoes it.
 */
export function lookUnchanged(img: HTMLImageElement, base: () => Size | undefined, awaited: () => void): () => void {
  const native = HTMLImageElement.prototype;
  const overrides = Object.getOwnPropertyDescriptors({
    get naturalWidth(): number {
      return Math.floor(base()?.width ?? Reflect.get(native, 'naturalWidth', img));
    },
    get naturalHeight(): number {
      return Math.floor(base()?.height ?? Reflect.get(native, 'naturalHeight', img));
    },
    get onload(): unknown {
      return Reflect.get(native, 'onload', img);
    },
    set onload(handler) {
      Reflect.set(native, 'onload', handler, img);
      awaited();
    },
    addEventListener(...args: Parameters<EventTarget['addEventListener']>): void {
      EventTarget.prototype.addEventListener.apply(img, args);
      if (args[0] === 'load') awaited();
    },
    /** A decode is rejected if the `srcset` changes under it, so it starts once the variant is chosen and has come. */
    async decode(): Promise<void> {
      if (!img.complete) {
        await new Promise((resolve) => ['load', 'error'].forEach((type) => img.addEventListener(type, resolve)));
      }
      return native.decode.call(img);
    },
  });
  if (img.hasAttribute('onload')) awaited();
  Object.defineProperties(img, overrides);
  return () => Object.keys(overrides).forEach((name) => Reflect.deleteProperty(img, name));
}
