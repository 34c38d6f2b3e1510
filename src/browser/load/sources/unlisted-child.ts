import { roundSize } from '../../../core/helpers/size.js';
import type { ManifestImage, Variant } from '../../../core/manifest/manifest.js';
import { addParameter, resolveUrl } from '../../../core/protocol/names.js';
import { CROP_PARAMETER, cropIn, croppedRatio, withoutCrop } from '../../../core/selection/crop.js';
import { splitSrcset } from '../../../core/selection/srcset.js';
import { rememberShown } from '../worker/shown.js';
import type { LoadOptions } from './source.js';
import type { UnlistedSource } from './unlisted-source.js';

/** An `<img>` tells only its size in CSS pixels. A descriptor may be less than the file's width, so the URL comes first. */
function widthOfFile({ currentSrc, srcset, baseURI, naturalWidth }: HTMLImageElement, step?: Variant): number {
  const { value = 1, unit } = splitSrcset(srcset).find(({ url }) => resolveUrl(url, baseURI) === currentSrc) ?? {};
  return step?.width ?? (unit === 'w' ? value : naturalWidth * value);
}

/** The file that the server's `<img>` shows of an unlisted picture. `source` learns its base size from it. */
export async function unlistedChild(
  source: UnlistedSource,
  address: string,
  entry: ManifestImage,
  child: HTMLImageElement,
  wanted: Variant,
  options: LoadOptions,
): Promise<Variant> {
  const url = child.currentSrc.split('#')[0]!;
  const step = entry.variants.find((each) => each.url === withoutCrop(url));
  const asked = widthOfFile(child, step);
  const size = roundSize({ width: asked, height: (asked * child.naturalHeight) / child.naturalWidth });
  await source.learnFrom({ node: child, variant: { url, ...size }, from: 'markup' }, size, options);

  // The child's request may have gone past the worker, which keeps only the manifest's own steps.
  const kept = step ? { ...step, url } : wanted;
  const logical = address.split('#')[0]!;
  const keptCrop = cropIn(kept.url);
  rememberShown({ url: keptCrop ? addParameter(logical, `${CROP_PARAMETER}=${keptCrop}`) : logical, variant: kept });

  const { width, height } = source.base!;
  const ratio = croppedRatio(cropIn(url) ?? '', width / height);
  const fileWidth = Math.min(asked, width, height * ratio);
  return { url, ...roundSize({ width: fileWidth, height: fileWidth / ratio }) };
}
