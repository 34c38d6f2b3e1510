import type { Size } from '../../core/helpers/size.js';
import { rankBySize } from '../../core/selection/resolve.js';
import { fetchPatiently, loadAside } from './load-aside.js';
import type { Picture, Variant } from './pictures.js';

/** A picture, and the URL of the author's file. */
interface Showing {
  readonly picture: Picture;
  readonly url: string;
}

/** Only a worker is asked. With no HTTP cache, as in a private window, WebKit would send this request to the server. */
const isStored = async (url: string): Promise<unknown> =>
  navigator.serviceWorker?.controller &&
  (await fetch(url, { cache: 'only-if-cached', mode: 'same-origin' }).catch(() => undefined))?.ok;

/**
 * Resolves to what to show after a lighter file has failed. If the network is at fault, that is a variant which the worker
 * has stored for one of `showings`, or else the same file once it has come. If the file is bad, it is nothing.
 */
export async function recover(
  variant: Variant,
  need: Size,
  showings: readonly Showing[],
  isWanted: () => unknown,
  model?: Element,
): Promise<Variant | false> {
  let stored: Variant | undefined;
  await fetchPatiently(variant.url!, async () => {
    for (const { picture, url } of showings) {
      for (const each of rankBySize(picture.variants, need)) {
        if (each !== variant && (await isStored(each.url ?? url))) stored ??= each;
      }
    }
    return !stored && isWanted();
  });
  return stored ?? ((await loadAside(variant.url!, model)) && variant);
}
