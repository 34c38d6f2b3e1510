import { memo } from '../../core/helpers/memo.js';
import type { Size } from '../../core/helpers/size.js';
import { OUR_URL } from '../../core/protocol/site-listing.js';
import { loadAside, urlToLoad } from './load-aside.js';
import type { Picture, Variant } from './pictures.js';
import { recover } from './recover.js';

const fetches = new Map<string, { ended: Promise<void>; end: () => void }>();

const fetchOf = (url: string): { ended: Promise<void>; end: () => void } =>
  memo(fetches, url, () => {
    let end!: () => void;
    const ended = new Promise<void>((resolve) => (end = resolve));
    return { ended, end };
  });

/** The browser may never fetch it, so this must not keep the file's element alive. */
function whenFetched(url: string, file: WeakRef<LighterFile>, written: string, need: Size): void {
  void fetchOf(url).ended.then(() => file.deref()?.check(written, need));
}

/** A background or a poster fires no event. Its timing tells that the browser wanted it, and is done with it. */
export function watchFetches(): void {
  new PerformanceObserver((list) => {
    for (const { name } of list.getEntries()) if (OUR_URL.test(name)) fetchOf(name).end();
  }).observe({ type: 'resource', buffered: true });
}

/** The file that stands in for a background or a poster. If it is bad, another takes its place, and at last the original. */
export class LighterFile {
  readonly picture: Picture;
  /** Undefined until the first need is known. */
  url?: string;
  #variant?: Variant;
  readonly #originalUrl: string;
  readonly #isInUse: () => boolean;
  readonly #changed: () => void;
  readonly #failed: Variant[] = [];

  constructor(picture: Picture, originalUrl: string, isInUse: () => boolean, changed: () => void) {
    this.picture = picture;
    this.#originalUrl = originalUrl;
    this.#isInUse = isInUse;
    this.#changed = changed;
  }

  show(need: Size, variant = this.picture.choose(need, this.#failed), isRetry?: boolean): void {
    const url = variant?.url ?? this.#originalUrl;
    this.url = urlToLoad(url, isRetry);
    this.#variant = variant;
    this.#changed();
    whenFetched(url, new WeakRef(this), this.url, need);
  }

  /** Call it when the browser has fetched the file that was `written`, for this need. */
  async check(written: string, need: Size): Promise<void> {
    const { picture } = this;
    const variant = this.#variant;
    const isWanted = (): boolean => written === this.url && this.#isInUse();
    if (written !== this.url) return;
    if (await loadAside(variant?.url ?? this.#originalUrl)) {
      picture.keep(written);
      picture.isShown = true;
    } else if (variant?.url) {
      const next = await recover(variant, need, [{ picture, url: this.#originalUrl }], isWanted);
      if (!next) this.#failed.push(variant);
      if (written === this.url) this.show(need, next || undefined, next === variant);
    }
  }

  outgrows(need: Size): boolean {
    return (this.picture.choose(need, this.#failed)?.width ?? 0) > (this.#variant?.width ?? Infinity);
  }

  /** The larger file is loaded aside, so that the picture stays on screen meanwhile. */
  async sharpen(need: Size): Promise<void> {
    const best = this.picture.choose(need, this.#failed);
    if (!this.outgrows(need)) return;
    if ((await loadAside(best!.url ?? this.#originalUrl)) && this.outgrows(need)) this.show(need, best);
  }
}
