import { lookUp } from '../../delivery/manifests/look-up.js';
import { absolute } from '../../delivery/page/page-document.js';
import { ManifestSource } from '../../delivery/sources/manifest-source.js';
import { plainSource } from '../../delivery/sources/plain-source.js';
import type { Source } from '../../delivery/sources/source.js';
import type { View } from '../view/view.js';
import type { LoadHost } from './load-host.js';

/** The slot that shows the server's `<img>` child, if it stands for this `src`. */
export function markupSlot(host: LoadHost, view: View): HTMLSlotElement | undefined {
  const child = host.firstElementChild;
  if (host.image || !(child instanceof HTMLImageElement) || child.getAttribute('src')?.trim() !== host.src) {
    return undefined;
  }
  return view.node instanceof HTMLSlotElement ? view.node : document.createElement('slot');
}

async function openUrl(url: string, host: LoadHost, view: View): Promise<Source> {
  const entry = await lookUp(url);
  const source = entry ? new ManifestSource(url, entry) : plainSource(url);
  const slot = markupSlot(host, view);
  if (!slot) return source;
  const child = host.firstElementChild as HTMLImageElement;
  const { markupSource } = await import('../../delivery/sources/markup-source.js');
  return markupSource(source, { url, child, slot, variants: entry?.variants ?? [] });
}

async function openWithoutEffect(host: LoadHost, view: View): Promise<Source> {
  const { src, srcset, image } = host;
  const url = src ? absolute(src) : '';
  if (image) {
    const { imageSource } = await import('../../image/display/element-source.js');
    return imageSource(image);
  }
  if (srcset) {
    const { srcsetSource } = await import('../../delivery/sources/srcset-source.js');
    return srcsetSource(srcset, url, parseFloat(host.getAttribute('width') ?? ''));
  }
  return openUrl(url, host, view);
}

/** Works out where an element's pictures come from. The less common kinds load their code on demand. */
export async function openSource(host: LoadHost, view: View): Promise<Source> {
  const { effect } = host;
  const source = await openWithoutEffect(host, view);
  if (!effect) return source;
  const { effectSource } = await import('../../image/display/effect-source.js');
  return effectSource(source, effect);
}
