import { page } from '../load/page/page.js';
import { warn } from '../load/page/warn.js';
import { connected } from './connected.js';
import { defineIn } from './define-in.js';
import { keepHiddenIcons } from './keep-hidden-icons.js';
import { keepSizes } from './load/keep-sizes.js';
import { remember } from './load/recall.js';
import type { LoadHost } from './loader.js';
import { watchDrags } from './view/drag.js';

function defineInFrames(): void {
  const follow = (other: Document | null | undefined): void => {
    if (other) defineIn(other).catch(warn);
  };
  // Another origin's document is null.
  for (const frame of document.querySelectorAll('iframe')) follow(frame.contentDocument);
  document.addEventListener('load', ({ target }) => follow((target as HTMLIFrameElement).contentDocument), true);
  const { documentPictureInPicture } = globalThis as { documentPictureInPicture?: EventTarget };
  documentPictureInPicture?.addEventListener('enter', (event) =>
    follow((event as Event & { window: Window }).window.document),
  );
}

/** Starts what the page's elements do not need for their first pictures. */
export function serveElements(): void {
  defineInFrames();
  keepSizes();
  watchDrags(document);
  page.events.addEventListener('met', keepHiddenIcons, { once: true });
  connected.forEach(remember);
  page.events.addEventListener('status', (event) => remember((event as CustomEvent<LoadHost>).detail));
}
