// Gets ready for many icons: a worker reads them ahead, and a page with none loads the code that reads them from packs.
import { MAX_SINGLES, MIN_BATCH } from '../../../core/head-start.js';
import type { Variant } from '../../../core/manifest/manifest.js';
import { PROBE_FILE } from '../../../core/manifest/packs.js';
import { askHost } from '../../net/ask-host.js';
import { lazily } from '../lazily.js';
import { loadDeferred } from '../load-deferred.js';
import { page } from '../page/page.js';
import { workers } from '../worker/worker-link.js';

/** More than a screen can show. */
const MAX_READ_AHEAD = 1024;

const loadPacks = lazily(() => import('./from-packs.js'));
const icons = new Set<string>();
let headStart = MAX_SINGLES;
const arrivals = new Set<string>();

function prepare(): void {
  const urls = [...arrivals].slice(0, MAX_READ_AHEAD);
  const worker = workers?.controller;
  arrivals.clear();
  if (urls.length < MIN_BATCH || page.settings.batch === false) return;
  if (worker) {
    // The deferred code would run only after the layout, which the worker's reading should overlap.
    const { port1, port2 } = new MessageChannel();
    worker.postMessage({ mri: 'stored', input: urls }, [port2]);
    void loadDeferred().then((code) => code?.awaitStored(port1));
  } else if (urls.length > MAX_SINGLES) {
    void loadPacks();
  }
}

/** An element that may be an icon has come into the page. What a batch will need is got ready beside the manifest. */
export function expectPicture(url: string): void {
  if (!arrivals.size) queueMicrotask(prepare);
  arrivals.add(url);
}

/** An element may soon need this small file of a build's. */
export function expectIcon(url: string, variant: Variant): void {
  if (page.settings.batch === false || icons.size > MAX_SINGLES || icons.add(url).size <= MAX_SINGLES) return;
  // A table's icons are so light that one more round trip, for the reader's code, would be a tenth of their time.
  const answer = variant.pack && askHost(new URL(PROBE_FILE, variant.pack.url).href);
  void loadPacks().then((code) => {
    headStart = 0;
    code?.prepareFor(variant, answer);
  });
}

/** Nothing for a file that is better fetched singly. A table's icons are light enough to fill the line while the code comes. */
export const packReaderFor = ({ bytes, pack }: Variant): ReturnType<typeof loadPacks> | undefined =>
  bytes && icons.size > MAX_SINGLES && !(pack && headStart-- > 0) ? loadPacks() : undefined;
