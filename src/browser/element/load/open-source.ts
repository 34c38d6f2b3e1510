import type { ManifestImage } from '../../../core/manifest/manifest.js';
import { MriError } from '../../../core/mri-error.js';
import { writtenSize } from '../../../core/box-attributes.js';
import { inkFor } from '../../../core/shapes/ink-for.js';
import { resolveUrl } from '../../../core/protocol/names.js';
import type { ImageLike } from '../../image/multi-resolution/multi-resolution-image.js';
import { expectIcon } from '../../load/batches/wall.js';
import { lazily } from '../../load/lazily.js';
import { loadDeferred } from '../../load/load-deferred.js';
import { lookUp } from '../../load/manifests/look-up.js';
import { warn } from '../../load/page/warn.js';
import { inTextColour, loadMonochrome } from '../../load/sources/in-text-colour.js';
import { listedSource } from '../../load/sources/listed-source.js';
import { loadFile } from '../../load/sources/load-file.js';
import { plainSource } from '../../load/sources/plain-source.js';
import type { Source } from '../../load/sources/source.js';
import { unlistedSource } from '../../load/sources/unlisted-source.js';
import { unreachable } from '../../load/sources/unreachable.js';
import { workerLink } from '../../load/worker/worker-link.js';
import { isTransient } from '../../net/retry.js';
import { connected } from '../connected.js';
import type { LoadHost } from '../loader.js';
import type { View } from '../view/view.js';
import { markupOf, markupSlot, mayBeIcon } from './markup.js';

type Entry = ManifestImage | undefined;

/** A browser gives each SVG image a document of its own, and some thousands of those freeze a tab. */
const MAX_SVG_IMAGES = 1000;

const loadAppearances = lazily(() => import('../../load/themes/appearance-source.js'));
const loadTiles = lazily(() => import('../tiles/tiled-source.js'));
const loadEffects = lazily(() => import('../../image/display/effect-source.js'));
const loadMarkup = lazily(() => import('../../load/sources/markup-source.js'));
const loadAsShapes = lazily(() => import('../../load/themes/as-shapes.js'));
const loadSrcset = lazily(() => import('../../load/sources/srcset-source.js'));

/** Without its entry an image shows its base file, which is too large a price for a manifest that the network has lost. */
async function findEntry(url: string): Promise<Entry> {
  let isLost = false;
  const entry = await lookUp(url, false, (error) => {
    const { cause } = error as Error;
    isLost ||= cause instanceof TypeError || isTransient(cause);
    return warn(error);
  });
  if (entry || !isLost) return entry;
  const code = await loadDeferred();
  if (!code) throw unreachable(url);
  return (await code.mayFindManifest(url)) ? lookUp(url, true) : undefined;
}

async function openFiles(host: LoadHost, address: string, whole: Entry, view: View): Promise<Source> {
  /** `entry` may be one appearance of the whole. */
  async function open(url: string, entry: Entry, find: typeof lookUp): Promise<Source> {
    let source = entry ? listedSource(url, entry, find) : plainSource(url);
    if (entry?.unlisted) source = unlistedSource(url, entry, host);
    const child = markupOf(host);
    if (child?.localName === 'img') {
      source =
        (await loadMarkup())?.markupSource(source, url, host, child, markupSlot(host, view)!, entry, whole) ?? source;
    }
    if (!entry?.tiles) return source;
    return (
      (await loadTiles())?.tiledSource(source, url, entry, host) ?? (entry.variants.length ? source : plainSource(url))
    );
  }
  const code = whole?.appearances ? await loadAppearances() : undefined;
  return code ? code.appearanceSource(address, whole!, host, lookUp, open) : open(address, whole, lookUp);
}

async function openSrcset(host: LoadHost, url: string): Promise<Source> {
  const { srcset, baseURI } = host;
  const source = (await loadSrcset())?.srcsetSource(srcset, url, host, loadFile);
  return source ?? plainSource(url || resolveUrl(srcset.split(/,*\s/)[0]!, baseURI));
}

function openImageInCode(image: ImageLike): Source {
  if (image.toMultiResolutionImage) return image.toMultiResolutionImage().toSource(image);
  const error = new MriError(
    'bad-option',
    '"image" takes an image from mri-img/image. Wrap a bitmap in a BaseMultiResolutionImage.',
  );
  reportError(error);
  throw error;
}

/**
 * Works out where an element's pictures come from. The less common kinds load their code on demand. If that fails, the
 * image is shown without what the code would have added.
 */
export async function openSource(host: LoadHost, url: string, view: View): Promise<Source> {
  const { effect, monochrome, image, srcset } = host;
  // It travels beside the manifest.
  if (monochrome) void loadMonochrome();
  const child = markupOf(host);
  if (child?.hasAttribute('data-mri-all') && !effect) {
    const source = (await loadMonochrome())?.inlineSource(child, url, writtenSize(host));
    if (source) return inTextColour(source, 'none', true);
  }
  const entry = image || srcset ? undefined : await findEntry(url);
  const small = entry?.variants.find(({ bytes }) => bytes);
  if (small && !workerLink.isUp && mayBeIcon(host)) expectIcon(url, small);
  let source = image
    ? openImageInCode(image)
    : await (srcset ? openSrcset(host, url) : openFiles(host, url, entry, view));
  if (effect) source = (await loadEffects())?.effectSource(source, effect) ?? source;
  const mayBeShapes = !effect && !!entry?.variants.some(({ width }) => width === Infinity);
  const ink = inkFor(monochrome, entry);
  if (ink) return inTextColour(source, ink, mayBeShapes);
  return (mayBeShapes && connected.size > MAX_SVG_IMAGES && (await loadAsShapes())?.asShapes(source)) || source;
}
