import type { ManifestImage } from '../../../core/manifest/manifest.js';
import { MriError } from '../../../core/mri-error.js';
import type { Soon } from '../../../core/helpers/soon.js';
import { lookUp } from '../../load/manifests/look-up.js';
import { warn } from '../../load/page/warn.js';
import { ManifestSource } from '../../load/sources/manifest-source.js';
import type { Markup } from '../../load/sources/markup-source.js';
import { isCached, reach, unreachable } from '../../load/sources/network-failure.js';
import { openImage } from '../../load/sources/open-image.js';
import { plainSource } from '../../load/sources/plain-source.js';
import type { LoadOptions, Source } from '../../load/sources/source.js';
import type { ImageLike } from '../../image/multi-resolution/multi-resolution-image.js';
import { isTransient } from '../../net/retry.js';
import { writtenSize } from '../../../core/box-attributes.js';
import type { View } from '../view/view.js';
import type { LoadHost } from './load-host.js';

type Entry = ManifestImage | undefined;

/** A wall has hundreds of elements, and each `import()` of a loaded module still takes a task. */
function once<T>(load: () => Promise<T>): () => Promise<T | undefined> {
  let loading: Promise<T | undefined> | undefined;
  return () => (loading ??= load().catch(warn));
}

const loadAppearances = once(() => import('../../load/themes/appearance-source.js'));
const loadUnlisted = once(() => import('../../load/sources/unlisted-source.js'));
const loadMonochrome = once(() => import('../../load/themes/monochrome.js'));

/** The server's `<img>` or `<svg>` child, if it stands for this `src`. */
function markupOf(host: LoadHost): HTMLImageElement | undefined {
  const first = host.firstElementChild;
  const child = first?.localName === 'picture' ? first.lastElementChild : first;
  const src = child?.getAttribute(child.localName === 'img' ? 'src' : 'data-mri');
  const isOurs = !host.image && src?.trim() === host.src;
  return isOurs ? (child as HTMLImageElement) : undefined;
}

/** A slot that shows that child, and none that is added later. */
export function markupSlot(host: LoadHost, view: View): HTMLSlotElement | undefined {
  if (!markupOf(host)) return undefined;
  const slot = view.node.localName === 'slot' ? (view.node as HTMLSlotElement) : document.createElement('slot');
  slot.assign(host.firstElementChild!);
  return slot;
}

async function withMarkup(source: Source, markup: Markup): Promise<Source> {
  const chunk = await import('../../load/sources/markup-source.js').catch(warn);
  return chunk?.markupSource(source, markup) ?? source;
}

/** `whole` is the image that `entry` is one appearance of. */
function openVariants(url: string, entry: Entry, whole: Entry, host: LoadHost, view: View): Soon<Source> {
  const source = entry ? new ManifestSource(url, entry) : plainSource(url);
  const slot = markupSlot(host, view);
  if (!slot || markupOf(host)!.localName === 'svg') return source;
  return withMarkup(source, { url, host, child: markupOf(host)!, slot, variants: entry?.variants ?? [], whole });
}

async function withTiles(opening: Soon<Source>, url: string, entry: ManifestImage, host: LoadHost): Promise<Source> {
  const source = await opening;
  const chunk = await import('../tiles/tiled-source.js').catch(warn);
  return chunk?.tiledSource(source, url, entry, host) ?? (entry.variants.length ? source : plainSource(url));
}

async function openUnlisted(url: string, entry: ManifestImage, host: LoadHost): Promise<Source> {
  const chunk = await loadUnlisted();
  return chunk?.unlistedSource(new ManifestSource(url, entry), entry, host) ?? plainSource(url);
}

function openEntry(url: string, entry: Entry, whole: Entry, host: LoadHost, view: View): Soon<Source> {
  if (entry?.unlisted) return openUnlisted(url, entry, host);
  const opening = openVariants(url, entry, whole, host, view);
  return entry?.tiles ? withTiles(opening, url, entry, host) : opening;
}

async function openAppearances(url: string, entry: ManifestImage, host: LoadHost, view: View): Promise<Source> {
  const chunk = await loadAppearances();
  if (!chunk) return openEntry(url, entry, entry, host, view);
  return chunk.appearanceSource(url, entry, host, async (each) =>
    openEntry(each, await lookUp(each), entry, host, view),
  );
}

async function openSrcset(srcset: string, url: string, host: LoadHost): Promise<Source> {
  const chunk = await import('../../load/sources/srcset-source.js').catch(warn);
  if (chunk) return chunk.srcsetSource(srcset, url, parseFloat(host.getAttribute('width') ?? ''), host.baseURI);
  const [first = ''] = srcset.split(/,*\s/);
  return plainSource(url || new URL(first, host.baseURI).href);
}

function openImageInCode(image: ImageLike): Source {
  if (typeof image.toMultiResolutionImage === 'function') return image.toMultiResolutionImage().toSource(image);
  const error = new MriError(
    'bad-option',
    '"image" takes an image from mri-img/image. Wrap a bitmap in a BaseMultiResolutionImage.',
  );
  reportError(error);
  throw error;
}

/** Most images need no more code, and a wall has hundreds, so those take no promise. */
function openBare(host: LoadHost, url: string, entry: Entry, view: View): Soon<Source> {
  const { srcset, image } = host;
  if (image) return openImageInCode(image);
  if (srcset) return openSrcset(srcset, url, host);
  return entry?.appearances ? openAppearances(url, entry, host, view) : openEntry(url, entry, entry, host, view);
}

/** Without its entry an image shows its base file, which is too large a price for a manifest that the network has lost. */
async function findEntry(url: string, isRetry = false): Promise<Entry> {
  let isLost = false;
  const entry = await lookUp(url, isRetry, (error) => {
    const { cause } = error as Error;
    isLost ||= cause instanceof TypeError || isTransient(cause);
    return warn(error);
  });
  if (entry || !isLost || isRetry || (await isCached(url))) return entry;
  const answer = await reach(url);
  if (!answer || isTransient(answer.status)) throw unreachable(url);
  return findEntry(url, true);
}

/** The file is asked for while the code that paints it is still on its way. */
const inTextColour = (source: Source, mayBeShapes: boolean): Source => ({
  get base() {
    return source.base;
  },
  outline: source.outline,
  watch: source.watch,
  refresh: source.refresh,
  pick: (need, shown, box) => source.pick(need, shown, box),
  async load(variant, need, options) {
    const open: LoadOptions['open'] = async (...args) =>
      ((await loadMonochrome())?.openInk ?? openImage)(...args, mayBeShapes);
    const picture = await source.load(variant, need, { ...options, open });
    return (await loadMonochrome())?.inTextColour(picture, options) ?? picture;
  },
});

/**
 * Works out where an element's pictures come from. The less common kinds load their code on demand; if that fails, as it
 * may after a deploy, the image is shown without what the code would have added.
 */
export async function openSource(host: LoadHost, url: string, view: View): Promise<Source> {
  const { effect, monochrome } = host;
  // It travels beside the manifest.
  if (monochrome) void loadMonochrome();
  const child = markupOf(host);
  if (child?.hasAttribute('data-mri-all') && !effect) {
    const shapes = await (await loadMonochrome())?.loadShapes();
    const source = shapes?.inlineSource(child, url, writtenSize(host));
    if (source) return inTextColour(source, true);
  }
  const entry = host.image || host.srcset ? undefined : await findEntry(url);
  let source = await openBare(host, url, entry, view);
  if (effect) {
    const chunk = await import('../../image/display/effect-source.js').catch(warn);
    source = chunk?.effectSource(source, effect) ?? source;
  }
  if (!monochrome && !entry?.monochrome) return source;
  void loadMonochrome();
  return inTextColour(source, !effect && !!entry?.variants.some(({ width }) => width === Infinity));
}
