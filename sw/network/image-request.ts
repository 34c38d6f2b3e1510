import { browserAccept } from '../../src/browser/net/image-accept.js';

/** A longer `Accept`, or one with other characters, makes a request to another origin ask for leave first. */
const SAFE_ACCEPT = /^[\w ,;=.+*/-]{1,128}$/;

export const isOwn = (url: string): boolean => url.startsWith(location.origin + '/');

/** What an `<img>` would have sent. Any other request, or a batch, gets this browser's formats. */
export async function imageRequestInit(request?: Request): Promise<RequestInit & { headers: Record<string, string> }> {
  let accept = request?.headers.get('accept') ?? '';
  if (!accept.includes('image/') || request?.mode === 'navigate' || !SAFE_ACCEPT.test(accept)) {
    accept = await browserAccept();
  }
  return { headers: { accept }, referrer: request?.referrer, referrerPolicy: request?.referrerPolicy };
}

/** Asks the server itself for headers alone. Undefined where there is no answer that this mode may see. */
export const askForHead = (url: string, init: RequestInit): Promise<Response | undefined> =>
  fetch(url, { ...init, method: 'HEAD', cache: 'no-store' }).catch(() => undefined);
