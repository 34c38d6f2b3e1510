// Page code is told of the author's picture. An image that it asks about or waits for stops being lazy, as it never was.
import { awaited, images } from './adopted-image.js';
import { IS_FIREFOX } from './native.js';
import { awaitAll, demand, schedule } from './watch-document.js';
import { wrapGetter, wrapMethod, wrapSetter } from './wrap.js';

function wait(target: EventTarget): void {
  awaited.add(target);
  if (images.get(target)?.active) schedule(target as Element);
}

export function showAuthoredPicture(): void {
  const { prototype } = HTMLImageElement;
  wrapGetter(prototype, 'currentSrc', (img, native) => demand(img)?.shown?.chosen(img).url ?? native());
  wrapGetter(prototype, 'complete', (img, native) => {
    const image = demand(img);
    return !image?.isBlocked && (image?.isSwapping || native());
  });
  for (const [name, side] of [
    ['naturalWidth', 'width'],
    ['naturalHeight', 'height'],
  ] as const) {
    wrapGetter(prototype, name, (img, native) => {
      const size = demand(img)?.shown?.naturalSize;
      return size ? native() && Math[IS_FIREFOX ? 'round' : 'floor'](size[side]) : native();
    });
  }
  wrapMethod(prototype, 'decode', (img, native) => demand(img)?.decode(native) ?? native());

  wrapSetter(HTMLElement.prototype, 'onload', (tag, native, handler) => {
    if (handler) wait(tag);
    native(handler);
  });
  wrapMethod(EventTarget.prototype, 'addEventListener', (target, native, ...args) => {
    const [type, , options] = args as [string, unknown, EventListenerOptions | true];
    if (type === 'load' && target instanceof Node) {
      if (target instanceof Image) wait(target);
      else if (options === true || (options as EventListenerOptions)?.capture) awaitAll();
    }
    return native(...args);
  });
}
