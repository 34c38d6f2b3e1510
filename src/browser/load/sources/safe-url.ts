import { isNamedByStranger } from '../../../core/protocol/names.js';

/** The URL under which an `<img>` or CSS may load a variant: its own, unless that would lend a stranger the cookies. */
export async function safeUrl(logicalUrl: string, variantUrl: string, signal?: AbortSignal): Promise<string> {
  if (!isNamedByStranger(logicalUrl, variantUrl, location.origin)) return variantUrl;
  const { fetchCookieless } = await import('../../net/fetch-cookieless.js');
  return fetchCookieless(variantUrl, signal);
}
