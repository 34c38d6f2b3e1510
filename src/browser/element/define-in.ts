import { warn } from '../load/page/warn.js';

/**
 * Makes the tag work in another document of this origin that has no script of its own, such as a window that a portal
 * renders into. The page's own frames and picture-in-picture windows need no call.
 */
export async function defineIn(other: Document): Promise<void> {
  const { watchDocument } = await import('./other-documents.js');
  if (other !== document) watchDocument(other);
}

export function defineInFrames(): void {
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
