// Defines the element once the page's first images are in, so that script and manifest do not share the line with them.

/** An image that hangs must not hold up the others. */
const PATIENCE_MS = 4000;

async function firstImagesPainted(): Promise<void> {
  const images = [...document.querySelectorAll<HTMLImageElement>('mri-img img:not([loading=lazy])')];
  await Promise.allSettled(images.map((image) => image.decode()));
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
}

function preloadManifests(): void {
  if (document.querySelector('[data-mri-all]')) return;
  for (const { href } of document.querySelectorAll<HTMLLinkElement>('link[rel~=mri-manifest]')) {
    document.head.append(
      Object.assign(document.createElement('link'), { rel: 'preload', as: 'fetch', crossOrigin: '', href }),
    );
  }
}

/** Reading the container throws in a sandboxed frame. */
function isUnderWorker(): boolean {
  try {
    return !!navigator.serviceWorker.controller;
  } catch {
    return false;
  }
}

async function start(): Promise<void> {
  // A worker has both files at hand.
  if (!isUnderWorker()) {
    await new Promise((resolve) => {
      void firstImagesPainted().then(resolve);
      for (const type of ['scroll', 'beforeprint']) addEventListener(type, resolve, { once: true });
      setTimeout(resolve, PATIENCE_MS);
    });
    preloadManifests();
  }
  await import('./index.js');
}

if (globalThis.document) void start();
