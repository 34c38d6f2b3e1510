// A URL that a router has moved the page to must reload offline, though the browser has never loaded it.
import { resolveUrl } from '../../../core/protocol/names.js';
import { askWorker } from './ask-worker.js';

const LINKED_CODE = 'script[src]:not([nomodule]),link[href]:is([rel~=stylesheet],[rel=modulepreload],[as=script])';

/** Resolves to where the server has a route's own HTML, if it has any. That may link scripts which the router had no need of. */
export async function keepOwnPage(url: string, worker?: ServiceWorker): Promise<string | undefined> {
  const page = await askWorker('keepPage', url, { worker });
  if (!page) return undefined;
  const tags = new DOMParser().parseFromString(page.text, 'text/html').querySelectorAll(LINKED_CODE);
  const files = [...tags].map((tag) => resolveUrl(tag.getAttribute('src') ?? tag.getAttribute('href')!, page.url));
  await askWorker('keepFiles', files, { worker });
  return page.url;
}
