import { html, type TemplateResult } from 'lit';
import { APPEARANCES } from '../../core/appearance/appearance.js';
import { formatBytes } from '../../core/helpers/format-bytes.js';
import { page } from '../load/page/page.js';
import { askWorker } from '../load/worker/ask-worker.js';
import { workers } from '../load/worker/worker-link.js';
import { cacheUsage, clearCache, prefetch, type CacheUsage, type PrefetchProgress } from '../index.js';
import { onStatus } from '../inspector/on-status.js';
import { Panel } from './panel.js';

/** Images come in bursts, and the usage is read after each. */
const USAGE_DELAY_MS = 800;

/** The worker keeps its own scripts apart from these. */
const PAGE_FILES = ['gallery.js', 'gallery.css', 'catalogue.css'].map((name) => new URL(name, location.href).href);

/** `clearCache()` removes the page too, and the worker would not see it again until the next load. */
async function keepPage(): Promise<void> {
  const worker = (await workers?.getRegistration())?.active;
  await Promise.all([askWorker('keepPage', location.href, { worker }), askWorker('keepFiles', PAGE_FILES, { worker })]);
}

async function isPageKept(): Promise<boolean> {
  const copies = [location.href, ...PAGE_FILES].map((url) => caches.match(url, { ignoreVary: true }));
  return (await Promise.all(copies)).every(Boolean);
}

/** The demo links a report, which is at first a notice that reloads itself. */
async function keepLinkedPages(): Promise<void> {
  const worker = (await workers?.getRegistration())?.active;
  for (const { href } of document.querySelectorAll<HTMLAnchorElement>('header a')) {
    const text = await (await caches.match(href, { ignoreVary: true }))?.text();
    if (text?.includes('http-equiv="refresh"') ?? true) await askWorker('keepPage', href, { worker });
  }
}

const keptText = (files: number): string =>
  files
    ? `The page is kept, with ${files.toLocaleString('en')} of its pictures' files. Stop the server and reload: those come back.`
    : 'The page is kept, but none of its pictures is. Stop the server and reload: they are missing.';

function progressText({ done, total, failed }: PrefetchProgress): string {
  const counts = `${done - failed.length} of ${total} done, ${failed.length} failed`;
  return failed[0] ? `${counts}. ${failed[0].reason}` : counts;
}

export class Offline extends Panel {
  #usage?: CacheUsage;
  #isPageKept = false;
  #progress?: PrefetchProgress;
  #abort?: AbortController;
  #problem = '';
  #hasCode?: Promise<unknown>;

  protected override firstUpdated(): void {
    page.events.addEventListener('kept', () => void this.#run());
    let timer: ReturnType<typeof setTimeout>;
    onStatus(() => {
      clearTimeout(timer);
      timer = setTimeout(() => void this.#run(), USAGE_DELAY_MS);
    });
  }

  protected override render(): TemplateResult {
    const usage = this.#usage;
    const { done = 0, total = 0, failed = [] } = this.#progress ?? {};
    const hasTiles = this.images.some(({ tiles }) => tiles);
    return html`<h2>Offline</h2>
      <p id="promise">
        ${this.#isPageKept ? keptText(usage?.variants ?? 0) : 'The page is not kept yet. It will be once the server can be reached.'}
      </p>
      <p>
        The button also fetches the pictures that you have not seen, at their base size and in every theme.
        ${hasTiles ? 'It leaves out the tiles of the deep zoom, which are kept only as you see them.' : ''}
      </p>
      <div class="card section">
        <div class="bar">
          <div class="row">
            <button class="primary" @click=${() => (this.#abort ? this.#abort.abort() : this.#prefetch())}>
              ${this.#abort ? 'Stop' : 'Prefetch everything'}
            </button>
            <button id="clear" ?disabled=${!!this.#abort} @click=${() => this.#run(clearCache)}>Clear the cache</button>
          </div>
          <output id="usage">
            ${usage ? `${usage.variants} variants, ${formatBytes(usage.bytes)} of ${formatBytes(usage.maxBytes)}; ${formatBytes(usage.pinnedBytes)} pinned` : '…'}
          </output>
        </div>
        <progress aria-label="Prefetch" max=${total || 1} value=${done - failed.length}></progress>
        <output id="progress">${this.#status}</output>
      </div>`;
  }

  get #status(): string {
    if (this.#problem) return this.#problem;
    if (this.#progress) return progressText(this.#progress);
    if (!this.#usage) return '…';
    const { pinnedBytes } = this.#usage;
    return pinnedBytes ? `${formatBytes(pinnedBytes)} prefetched earlier` : 'Nothing prefetched yet';
  }

  async #prefetch(): Promise<void> {
    const { signal } = (this.#abort = new AbortController());
    const onProgress = (progress: PrefetchProgress): void => {
      this.#progress = progress;
      this.requestUpdate();
    };
    const urls = this.images.map(({ url }) => url);
    await this.#run(() => prefetch(urls, { onProgress, signal, appearance: APPEARANCES }));
    this.#abort = undefined;
    this.requestUpdate();
  }

  async #run(action?: () => Promise<unknown>): Promise<void> {
    const report = (error: Error): undefined => {
      this.#problem = error.name === 'AbortError' ? 'Stopped' : error.message;
    };
    if (action) {
      this.#problem = '';
      this.#progress = undefined;
      await action().catch(report);
    }
    this.#usage = await cacheUsage().catch(report);
    if (this.#usage && !(await isPageKept())) await keepPage();
    if (this.#usage) this.#isPageKept = await isPageKept();
    this.requestUpdate();
    // A call has the worker keep the button's code.
    if (this.#usage) await Promise.allSettled([keepLinkedPages(), (this.#hasCode ??= prefetch([]))]);
  }
}
