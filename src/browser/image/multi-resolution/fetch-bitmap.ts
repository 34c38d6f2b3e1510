import type { ManifestImage, Variant } from '../../../core/manifest/manifest.js';
import { MriError } from '../../../core/mri-error.js';
import { REPORT_HEADER, type Report } from '../../../core/protocol/protocol.js';
import { toRequestUrl } from '../../../core/protocol/request-url.js';
import { MAX_FALLBACKS, rankVariants } from '../../../core/selection/resolve.js';
import type { Size } from '../../../core/helpers/size.js';
import { pageDocument } from '../../load/page/page-document.js';
import { lookUp } from '../../load/manifests/look-up.js';
import { reach } from '../../load/recovery/probes.js';
import { listedSource } from '../../load/sources/listed-source.js';
import { openImage } from '../../load/sources/open-image.js';
import { safeUrl } from '../../load/sources/safe-url.js';
import { unreachable } from '../../load/sources/unreachable.js';
import { byAppearance } from '../../load/themes/artwork.js';
import { workerLink } from '../../load/worker/worker-link.js';
import { redraw, type Bitmap } from '../pixels/bitmap.js';

interface Fetched {
  readonly bitmap: Bitmap;
  readonly isStandIn: boolean;
}

export async function fetchFile(url: string, signal?: AbortSignal): Promise<Fetched> {
  try {
    if (pageDocument) return { bitmap: await openImage(url, { signal, crossOrigin: 'anonymous' }), isStandIn: false };
    const response = await fetch(url, { signal });
    const report = JSON.parse(decodeURIComponent(response.headers.get(REPORT_HEADER) ?? '{}')) as Partial<Report>;
    return { bitmap: await createImageBitmap(await response.blob()), isStandIn: !!report.standIn };
  } catch (error) {
    signal?.throwIfAborted();
    throw new MriError('image-unavailable', `${url} did not load. Check its address and CORS headers.`, error);
  }
}

/** A page goes the element's way, with its batching and fallbacks. A worker has no `<img>`, and so no vectors either. */
export async function fetchVariant(
  url: string,
  image: ManifestImage,
  variant: Variant,
  size: Size,
  attempt?: number,
): Promise<Fetched> {
  if (pageDocument) {
    const picture = await listedSource(url, image, byAppearance(lookUp)).load(variant, size, {
      crossOrigin: 'anonymous',
      attempt,
    });
    const node = picture.node as HTMLImageElement;
    const bitmap = picture.variant.width < Infinity ? await createImageBitmap(node) : redraw(node, size).canvas;
    return { bitmap, isStandIn: !!picture.standIn };
  }
  const others = rankVariants(image.variants, size).slice(0, MAX_FALLBACKS);
  const urls = [...(workerLink.isUp ? [toRequestUrl(url, size, attempt)] : []), ...others.map((each) => each.url)];
  for (const [i, each] of urls.entries()) {
    const fetched = await safeUrl(url, each)
      .then(fetchFile)
      .catch(() => undefined);
    if (fetched) return { ...fetched, isStandIn: fetched.isStandIn || i > 0 };
    if (!(await reach(url))) throw unreachable(each);
  }
  return { ...(await fetchFile(url)), isStandIn: true };
}
