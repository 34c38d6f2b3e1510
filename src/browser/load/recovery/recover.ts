// The one way to go on after a failure. Another file is worth a download only if this one is bad, not if the network is.
import { appearanceIn } from '../../../core/appearance/appearance-url.js';
import type { Size } from '../../../core/helpers/size.js';
import { SIZE_HEADER, sizeInHeader } from '../../../core/manifest/unlisted.js';
import { MriError } from '../../../core/mri-error.js';
import { MAX_FALLBACKS, rankVariants } from '../../../core/selection/resolve.js';
import { blobToDataUrl } from '../../net/data-url.js';
import { browserAccept } from '../../net/image-accept.js';
import { isTransient } from '../../net/retry.js';
import { nextAttempt } from '../page/page.js';
import { allowsDataUrls } from '../sources/allows-data-urls.js';
import { fetchedByPage, loadDirectly } from '../sources/load-directly.js';
import { naturalSize, openImage } from '../sources/open-image.js';
import type { LoadOptions, Picture, WantedFile } from '../sources/source.js';
import { unreachable } from '../sources/unreachable.js';
import { askWorker } from '../worker/ask-worker.js';
import { workerLink } from '../worker/worker-link.js';
import { askAgain } from './ask-again.js';
import { isCached, reach } from './probes.js';

const nothing = (): undefined => undefined;

/** Only a manifest's file is shown from its bytes. A URL that may be anybody's stays under the page's CSP. */
async function reopen(file: WantedFile, body: Blob | 'unreadable', options: LoadOptions): Promise<Picture> {
  if (!file.image || body === 'unreadable' || !(await allowsDataUrls())) {
    return loadDirectly(file, file.variant, { ...options, attempt: nextAttempt() });
  }
  const node = await openImage((await blobToDataUrl(body)) + file.fragment, options);
  return fetchedByPage(file, file.variant, node, options);
}

/** The next best file, and last the base file. With no network, only those that a Service Worker has are tried. */
async function substitute(file: WantedFile, options: LoadOptions, isBad: boolean): Promise<Picture | undefined> {
  const { url, fragment = '', variant: failed } = file;
  // A handler makes every variant from one file, so the others would only add to its load.
  if (file.image?.unlisted?.isFromHandler) return;
  const mayTry = async (each: string): Promise<boolean> => each !== failed.url && (isBad || isCached(each));
  const ranked = rankVariants((await file.others?.()) ?? [], file.need);
  for (const variant of ranked.slice(0, MAX_FALLBACKS)) {
    if (variant.url === options.shown?.url) return;
    if (!(await mayTry(variant.url))) continue;
    const picture = await loadDirectly(file, variant, options).catch(nothing);
    if (picture) return { ...picture, standIn: variant === ranked[0] ? undefined : 'unknown' };
  }
  // The file under the logical name is the plain artwork.
  if (options.shown || appearanceIn(url) || !(await mayTry(url))) return;
  const node = await openImage(url + fragment, options).catch(nothing);
  return node && { node, variant: { url, ...naturalSize(node) }, from: 'network', standIn: 'unknown' };
}

/** For a file that has just failed. Rejects if there is nothing better to show than `options.shown`. */
export async function recover(file: WantedFile, options: LoadOptions): Promise<Picture> {
  const { url } = file.variant;
  // After a deploy the manifest may be out of date.
  const isReplaced = file.image?.immutable && !(await file.others!(true)).some((each) => each.url === url);
  const answer = url.startsWith('http') && !isReplaced ? await askAgain(file, options) : 'refused';
  if (answer === 'unreachable') {
    const cached = await substitute(file, options, false);
    if (cached) return { ...cached, standIn: answer };
    throw unreachable(url);
  }
  const reopened = answer === 'refused' ? undefined : await reopen(file, answer, options).catch(nothing);
  const picture = reopened ?? (await substitute(file, options, true));
  if (picture) return picture;
  throw new MriError('image-unavailable', `No file of ${file.url} loaded. Check its address, or run "mri-img check".`);
}

/**
 * After the network has lost a picture's manifest: whether to ask for it again now, or else show the base file. Rejects
 * where the base file is out of reach too.
 */
export async function mayFindManifest(url: string): Promise<boolean> {
  if (await isCached(url)) return false;
  const answer = await reach(url);
  if (!answer || isTransient(answer.status)) throw unreachable(url);
  return true;
}

/** The base size of a handler's picture. It asks with the format that an `<img>` gets, so that the server makes no second file. */
export async function askForSize(url: string, { crossOrigin }: LoadOptions): Promise<Size | undefined> {
  const report = workerLink.isUp ? await askWorker('report', url) : undefined;
  if (report?.base) return report.base;
  const credentials = crossOrigin === 'use-credentials' ? 'include' : 'same-origin';
  const headers = { accept: await browserAccept() };
  const response = await fetch(url, { method: 'HEAD', headers, credentials }).catch(nothing);
  return sizeInHeader(response?.headers.get(SIZE_HEADER));
}
