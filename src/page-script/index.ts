// The script that `mri-img site` puts in each page. It gives every listed <img> the variant that it draws.
import { memo } from '../core/helpers/memo.js';
import { LISTING } from '../core/protocol/site-listing.js';
import { AdoptedImage } from './adopted-image.js';
import { Slot } from './slot.js';

const LISTED = `img[${LISTING}]`;

function start(): void {
  /** By each of their tags. */
  const images = new WeakMap<Node, AdoptedImage>();
  const resizes = new ResizeObserver((entries) => entries.forEach(({ target }) => images.get(target)?.resized()));

  function adopt(img: HTMLImageElement): AdoptedImage {
    const tags = [...(img.closest('picture')?.querySelectorAll<HTMLSourceElement>(`source[${LISTING}]`) ?? []), img];
    const image = new AdoptedImage(
      img,
      tags.map((tag) => new Slot(tag)),
    );
    for (const tag of tags) {
      images.set(tag, image);
      mutations.observe(tag, { attributeFilter: ['src', 'srcset'] });
    }
    return image;
  }

  function moved(node: Node): void {
    if (!(node instanceof Element)) return;
    const all = node.matches(LISTED) ? [node as HTMLImageElement] : node.querySelectorAll<HTMLImageElement>(LISTED);
    for (const img of all) {
      memo(images, img, () => adopt(img)).update();
      if (img.isConnected) resizes.observe(img);
      else resizes.unobserve(img);
    }
  }

  // It hears of each tag before the next frame, and so before the browser would fetch a lazy image's `src`.
  const mutations = new MutationObserver((records) => {
    for (const { target, addedNodes, removedNodes } of records) {
      images.get(target)?.update();
      addedNodes.forEach(moved);
      removedNodes.forEach(moved);
    }
  });
  mutations.observe(document, { childList: true, subtree: true });
  moved(document.documentElement);
}

// A router may run the script again with each page that it fetches. Where it throws, the originals show.
if (!('mriSite' in globalThis)) {
  Object.assign(globalThis, { mriSite: true });
  start();
}
