import { page } from '../load/page/page.js';
import { ChangeTracker } from './change-tracker.js';
import { LookAhead } from './look-ahead.js';
import type { PageWindow, Watched } from './watched.js';

/** What changed while this code was loading is looked for once, when the first pictures have had their turn. */
const CATCH_UP_MS = 200;

/** For `<mri-img>`, which also decides when a first picture loads: it looks ahead in scrollers, and retries. */
export class ElementTracker extends ChangeTracker<Watched> {
  readonly #watched: ReadonlyMap<Element, Watched>;
  readonly #lookAhead: LookAhead;

  constructor(view: PageWindow, watched: ReadonlyMap<Element, Watched>, measure: (each: Watched) => void) {
    super(view, watched, measure);
    this.#watched = watched;
    this.#lookAhead = new LookAhead(view, watched, measure);
    const everything = (): void => this.change(view.document.documentElement);
    const retry = (): void => watched.forEach((each) => each.retry());
    this.track([...watched.values()]);
    view.setTimeout(everything, CATCH_UP_MS);

    // These outlive a frame, and must not keep it alive.
    const whileOpen = new AbortController();
    const { signal } = whileOpen;
    if (view !== window) {
      view.addEventListener('pagehide', ({ persisted }) => {
        if (!persisted) whileOpen.abort();
      });
    }
    (navigator as { connection?: EventTarget }).connection?.addEventListener('change', everything, { signal });
    page.events.addEventListener('settings', everything, { signal });
    page.events.addEventListener('linked', retry, { signal });
    addEventListener('online', retry, { signal });
  }

  override track(all: Watched[]): void {
    const scrollers = new Map<Element, Element | null>();
    const watched = all.filter(({ host }) => this.#watched.has(host));
    for (const { host } of watched) this.#lookAhead.add(host, scrollers);
    super.track(watched);
  }

  forget(each: Watched): void {
    this.#lookAhead.remove(each.host);
    this.settler.forget(each);
  }
}
