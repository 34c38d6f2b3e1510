import { lookUp } from '../../delivery/manifests/look-up.js';
import { absolute } from '../../delivery/page/page-document.js';
import { ManifestSource } from '../../delivery/sources/manifest-source.js';
import { plainSource } from '../../delivery/sources/plain-source.js';
import type { Source } from '../../delivery/sources/source.js';
import type { MriImg } from '../mri-img.js';
import type { View } from '../view/view.js';

/** The slot that shows the server's `<img>` child, if it stands for this `src`. */
export function markupSlot(host: MriImg, view: View): HTMLSlotElement | undefined {
  const child = host.firstElementChild;
  if (host.image || !(child instanceof HTMLImageElement) || child.getAttribute('src')?.trim() !== host.src)
    return undefined;
  return view.node instanceof HTMLSlotElement ? view.node : document.createElement('slot');
}

/** Works out where an element's pictures come from. The less common kinds load their code on demand. */
export async function openSource(host: MriImg, view: View): Promise<Source> {
  const { src, srcset, image, effect } = host;
  const url = src && absolute(src);
  let source: Source;
  if (image) source = (await import('../../image/display/element-source.js')).imageSource(image);
  else if (srcset)
    source = (await import('../../delivery/sources/srcset-source.js')).srcsetSource(
      srcset,
      url,
      parseFloat(host.getAttribute('width') ?? ''),
    );
  else {
    const entry = await lookUp(url);
    source = entry ? new ManifestSource(url, entry) : plainSource(url);
    const slot = markupSlot(host, view);
    if (slot) {
      const child = host.firstElementChild as HTMLImageElement;
      source = (await import('../../delivery/sources/markup-source.js')).markupSource(source, {
        url,
        child,
        slot,
        variants: entry?.variants ?? [],
      });
    }
  }
  return effect ? (await import('../../image/display/effect-source.js')).effectSource(source, effect) : source;
}
