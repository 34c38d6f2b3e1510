// What the browser has really done. Page code goes through our wrappers, and is told of the author's picture instead.
const { getAttribute, setAttribute, removeAttribute } = Element.prototype;
export const { addEventListener: listen } = EventTarget.prototype;
const GETTERS = Object.getOwnPropertyDescriptors(HTMLImageElement.prototype);

export const IS_FIREFOX = !navigator.vendor;

/** Another script's wrapper may turn one of our own writes into a call of ours. */
export let isWriting = false;

export const realValue = (tag: Element, name: string): string | null => getAttribute.call(tag, name);

export function setRealValue(tag: Element, name: string, value: string | null): void {
  isWriting = true;
  if (value === null) removeAttribute.call(tag, name);
  else setAttribute.call(tag, name, value);
  isWriting = false;
}

export const real = <Name extends 'complete' | 'currentSrc' | 'naturalWidth'>(
  img: HTMLImageElement,
  name: Name,
): HTMLImageElement[Name] => Reflect.apply(GETTERS[name].get!, img, []) as HTMLImageElement[Name];
