import type { Manifest } from '../../../core/manifest/manifest.js';
import type { Shown, Templates } from '../../../core/protocol/protocol.js';
import type { Settings } from './settings.js';

/** Copies of different releases may meet on one page, so add to these and change none. */
interface PageTables {
  readonly settings: Settings;
  /** Manifests and shards, by URL. */
  readonly manifests: Map<string, Promise<Manifest>>;
  readonly templates: Templates;
  /** What the page fetched by itself and the worker has yet to take over, by logical URL and variant URL. */
  readonly shown: Map<string, Shown>;
  /** Carries `shown`, `met`, `kept`, `linked`, `cleared`, `settings` and `tile`, and `status` with the element as its detail. */
  readonly events: EventTarget;
}

/** One per page, however many copies of this code there are: every lazy chunk carries its own. */
export const page: PageTables = ((globalThis as { [key: symbol]: PageTables | undefined })[Symbol.for('mri-img')] ??= {
  settings: {},
  manifests: new Map(),
  templates: {},
  shown: new Map(),
  events: new EventTarget(),
});

/** The page's one value of this name. The first copy of this code that asks makes it. */
export const pageWide = <T>(name: string, make: () => T): T =>
  ((page as unknown as Record<string, T>)[name] ??= make());

/** Does the work unless some copy of this code has done it on this page. */
export function oncePerPage(name: string, work: () => void): void {
  pageWide(name, () => {
    work();
    return true;
  });
}

/** Gives a retry a number, and with it a new URL. Retries that are made together get the same one, and so share requests. */
export const nextAttempt = (): number => Math.ceil(performance.now() / 50);

export function emit(
  type: 'shown' | 'met' | 'kept' | 'linked' | 'cleared' | 'settings' | 'status' | 'tile',
  detail?: unknown,
): void {
  page.events.dispatchEvent(new CustomEvent(type, { detail }));
}
