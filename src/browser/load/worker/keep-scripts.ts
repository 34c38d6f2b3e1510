import { pageDocument } from '../page/page-document.js';
import { resources } from '../page/resources.js';
import { askWorker } from './ask-worker.js';

/** Has the worker keep those of the page's scripts that are ours, and those that its manifests need. An app's own worker may not answer. */
export function keepScripts(worker: ServiceWorker): Promise<unknown> {
  // The browser's list of timings may have been full before our script came from its CDN.
  const tags = pageDocument?.querySelectorAll<HTMLScriptElement>('script[src*="//"]') ?? [];
  return askWorker('keepScripts', [...resources().scripts, ...[...tags].map(({ src }) => src)], { worker });
}
