import type { ManifestImage, Variant } from '../../../core/manifest/manifest.js';
import { toName } from '../../../core/protocol/names.js';
import { isEnough } from '../../../core/selection/resolve.js';
import { sameSize, type Size } from '../../../core/helpers/size.js';
import { sheetOf } from '../page/sheets.js';
import { rememberShown } from '../worker/shown.js';
import { naturalSize } from './open-image.js';
import type { LoadOptions, Picture, Source } from './source.js';
import { unlistedChild } from './unlisted-child.js';
import type { UnlistedSource } from './unlisted-source.js';

/** The shadow tree's rules reach no further than a `<picture>`. A style on the child would be a change for hydration to find. */
const CHILD_RULES = /* CSS */ `
  mri-img:defined > picture > img {
    display: block !important;
    width: 100% !important;
    height: 100% !important;
    object-fit: inherit !important;
    object-position: inherit !important;
    border-radius: inherit;
  }
  mri-img:state(loaded) img[style*='background:'] {
    background: none !important;
  }
`;

/** While the child has its chance, no pick may be mistaken for a file that has been asked for. */
const UNASKED = '#child';

function addChildRules(host: Element): void {
  const view = host.ownerDocument.defaultView;
  const root = host.getRootNode() as Document;
  const sheet = view && sheetOf(CHILD_RULES, view);
  if (sheet && !root.adoptedStyleSheets.includes(sheet)) root.adoptedStyleSheets.push(sheet);
}

const filesOf = (child: HTMLImageElement): string => child.getAttribute('src') + ' ' + child.srcset;

const settled = (child: HTMLImageElement): Promise<unknown> =>
  new Promise((resolve) => {
    if (child.complete) resolve(undefined);
    child.addEventListener('load', resolve, { once: true });
    child.addEventListener('error', resolve, { once: true });
  });

/** Shows the `<img>` that the server wrote for as long as it is enough, and turns to `source` after that. `entry` may be one appearance of `whole`. */
export function markupSource(
  source: Source,
  url: string,
  host: Element,
  child: HTMLImageElement,
  slot: HTMLSlotElement,
  entry?: ManifestImage,
  whole?: ManifestImage,
): Source {
  const variants = entry?.variants ?? [];
  let reused: Picture | undefined;
  /** The child gets one chance. */
  let isSpent = false;
  let base: Size | undefined;

  const suffices = (variant: Variant, need: Size, best: Variant): boolean =>
    !variants.length || (variant.drawnFor === best.drawnFor && (isEnough(variant, need) || sameSize(variant, best)));

  async function reuse(need: Size, wanted: Variant, options: LoadOptions): Promise<Picture | undefined> {
    if (options.urgent && !child.complete) child.loading = 'eager';
    await settled(child);
    if (!child.naturalWidth) return undefined;
    // The `load` that follows sets the worker's installation off, which must not compete with the hero's decoding.
    await Promise.allSettled([child.decode()]);
    // Whether it is enough shows only when the element has been measured with its base size.
    if (entry?.unlisted) {
      const variant = await unlistedChild(source as UnlistedSource, url, entry, child, wanted, options);
      return { node: slot, variant, from: 'markup' };
    }
    const listed = variants.find((each) => toName(each.url) === toName(child.currentSrc.split('#')[0]!));
    // It shows another appearance.
    if (!listed && whole?.appearances) return undefined;
    const variant = listed ?? { url: child.currentSrc, ...naturalSize(child) };
    // The child's request went past the worker, which needs a copy for a visit with no network.
    if (listed) rememberShown({ url: url.split('#')[0]!, variant });
    if (!variants.length) base = naturalSize(child);
    return suffices(variant, need, wanted) ? { node: slot, variant, from: 'markup' } : undefined;
  }

  return {
    get base() {
      return source.base ?? base;
    },
    outline: source.outline,
    // A library that morphs the DOM may remove the child, replace it or give it other files.
    watch(changed) {
      addChildRules(host);
      const files = filesOf(child);
      const check = (): void => {
        if (host.contains(child) && filesOf(child) === files) return;
        if (isSpent && !reused) return;
        // The slot shows its own content while it has no child, so nothing blinks.
        if (child.complete && !slot.assignedNodes().length) slot.replaceChildren(child.cloneNode());
        isSpent = true;
        reused = undefined;
        changed();
      };
      const observer = new MutationObserver(check);
      observer.observe(host, { childList: true, subtree: true, attributeFilter: ['src', 'srcset'] });
      if (!host.contains(child)) queueMicrotask(check);
      return () => observer.disconnect();
    },
    pick(need, shown, box) {
      const best = source.pick(need, shown, box);
      if (entry?.unlisted) return isSpent ? best : { ...best, url: best.url + UNASKED };
      return shown && shown === reused?.variant && suffices(shown, need, best) ? shown : best;
    },
    async load(picked, need, options) {
      const variant = entry?.unlisted ? { ...picked, url: picked.url.replace(UNASKED, '') } : picked;
      if (!isSpent) {
        const picture = await reuse(need, variant, options);
        options.signal?.throwIfAborted();
        reused = picture;
        isSpent = true;
        if (picture) return picture;
      }
      return source.load(variant, need, options);
    },
  };
}
