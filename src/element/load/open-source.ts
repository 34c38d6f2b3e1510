import { MriError } from '../../core/mri-error.js';
import { lookUp } from '../../delivery/manifests/look-up.js';
import { warn } from '../../delivery/page/warn.js';
import { ManifestSource } from '../../delivery/sources/manifest-source.js';
import { plainSource } from '../../delivery/sources/plain-source.js';
import type { Source } from '../../delivery/sources/source.js';
import type { ImageLike } from '../../image/multi-resolution/multi-resolution-image.js';
import type { View } from '../view/view.js';
import type { LoadHost } from './load-host.js';

/** The server's `<img>` child, if it stands for this `src`. */
function markupOf(host: LoadHost): HTMLImageElement | undefined {
  const child = host.firstElementChild;
  const isOurs = !host.image && child?.localName === 'img' && child.getAttribute('src')?.trim() === host.src;
  return isOurs ? (child as HTMLImageElement) : undefined;
}

/** A slot that shows that child, and none that is added later. */
export function markupSlot(host: LoadHost, view: View): HTMLSlotElement | undefined {
  const child = markupOf(host);
  if (!child) return undefined;
  const slot = view.node.localName === 'slot' ? (view.node as HTMLSlotElement) : document.createElement('slot');
  slot.assign(child);
  return slot;
}

async function openUrl(url: string, host: LoadHost, view: View): Promise<Source> {
  const entry = await lookUp(url);
  const source = entry ? new ManifestSource(url, entry) : plainSource(url);
  const slot = markupSlot(host, view);
  if (!slot) return source;
  const child = markupOf(host)!;
  const chunk = await import('../../delivery/sources/markup-source.js').catch(warn);
  return chunk?.markupSource(source, { url, host, child, slot, variants: entry?.variants ?? [] }) ?? source;
}

async function openSrcset(srcset: string, url: string, host: LoadHost): Promise<Source> {
  const chunk = await import('../../delivery/sources/srcset-source.js').catch(warn);
  if (chunk) return chunk.srcsetSource(srcset, url, parseFloat(host.getAttribute('width') ?? ''), host.baseURI);
  const [first = ''] = srcset.split(/,*\s/);
  return plainSource(url || new URL(first, host.baseURI).href);
}

function openImageInCode(image: ImageLike): Source {
  if (typeof image.toMultiResolutionImage === 'function') return image.toMultiResolutionImage().toSource();
  const error = new MriError(
    'bad-option',
    '"image" takes an image from mri-img/image. Wrap a bitmap in a BaseMultiResolutionImage.',
  );
  reportError(error);
  throw error;
}

async function openWithoutEffect(host: LoadHost, url: string, view: View): Promise<Source> {
  const { srcset, image } = host;
  if (image) return openImageInCode(image);
  return srcset ? openSrcset(srcset, url, host) : openUrl(url, host, view);
}

/**
 * Works out where an element's pictures come from. The less common kinds load their code on demand; if that fails, as it
 * may after a deploy, the image is shown without what the code would have added.
 */
export async function openSource(host: LoadHost, url: string, view: View): Promise<Source> {
  const { effect } = host;
  const source = await openWithoutEffect(host, url, view);
  if (!effect) return source;
  const chunk = await import('../../image/display/effect-source.js').catch(warn);
  return chunk?.effectSource(source, effect) ?? source;
}
