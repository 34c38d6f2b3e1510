import { html, type TemplateResult } from 'lit';
import { formatBytes } from '../core/helpers/format-bytes.js';
import { page } from '../delivery/page/page.js';
import { cacheUsage, clearCache, prefetch, type CacheUsage, type PrefetchProgress } from '../index.js';
import { onStatus } from '../inspector/on-status.js';
import { Panel } from './panel.js';

/** Images come in bursts, and the usage is read after each. */
const USAGE_DELAY_MS = 800;

export class Offline extends Panel {
  #usage?: CacheUsage;
  #progress?: PrefetchProgress;
  #abort?: AbortController;
  #problem = '';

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
    return html`<h2>Offline</h2>
      <p>What you have seen is kept already. Stop the server and reload: the page comes back.</p>
      <div class="card section">
        <div class="bar">
          <div class="row">
            <button class="primary" @click=${() => (this.#abort ? this.#abort.abort() : this.#prefetch())}>
              ${this.#abort ? 'Stop' : 'Prefetch everything'}
            </button>
            <button @click=${() => this.#run(clearCache)}>Clear the cache</button>
          </div>
          <output id="usage">
            ${usage ? `${usage.variants} variants, ${formatBytes(usage.bytes)} of ${formatBytes(usage.maxBytes)}; ${formatBytes(usage.pinnedBytes)} pinned` : '…'}
          </output>
        </div>
        <progress aria-label="Prefetch" max=${total || 1} value=${done}></progress>
        <output id="progress"
          >${this.#problem || (total ? `${done} of ${total} done, ${failed.length} failed` : 'Nothing prefetched yet')}</output
        >
      </div>`;
  }

  async #prefetch(): Promise<void> {
    const { signal } = (this.#abort = new AbortController());
    const onProgress = (progress: PrefetchProgress): void => {
      this.#progress = progress;
      this.requestUpdate();
    };
    await this.#run(() =>
      prefetch(
        this.images.map(({ url }) => url),
        { onProgress, signal },
      ),
    );
    this.#abort = undefined;
    this.requestUpdate();
  }

  async #run(action?: () => Promise<unknown>): Promise<void> {
    const report = (error: Error): undefined => {
      this.#problem = error.name === 'AbortError' ? 'Stopped' : error.message;
    };
    if (action) this.#problem = '';
    await action?.().catch(report);
    this.#usage = await cacheUsage().catch(report);
    this.requestUpdate();
  }
}
