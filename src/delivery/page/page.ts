import type { Manifest } from '../../core/manifest.js';
import type { Shown, Templates } from '../../core/protocol.js';
import type { Settings } from './settings.js';

interface PageState {
  readonly settings: Settings;
  /** Manifests and shards, by URL. */
  readonly manifests: Map<string, Promise<Manifest>>;
  readonly templates: Templates;
  /** What the page fetched by itself and the worker has yet to take over, by logical URL and variant URL. */
  readonly shown: Map<string, Shown>;
  /** Carries `shown`, `kept`, `linked` and `settings`, and `status` with the element as its detail. */
  readonly events: EventTarget;
  /** Whether the worker in control is known to answer `?mri=`. */
  linked?: boolean;
  /** The worker that has taken over, in control or not. */
  worker?: ServiceWorker;
  registration?: Promise<ServiceWorkerRegistration | undefined>;
  started?: boolean;
  warning?: boolean;
  /** Counts retries, to give each a new URL. */
  attempt: number;
}

/** One per page, however many copies of this code there are: every lazy chunk carries its own. */
export const page: PageState = ((globalThis as { [key: symbol]: PageState | undefined })[Symbol.for('mri-img')] ??= {
  settings: {},
  manifests: new Map(),
  templates: {},
  shown: new Map(),
  events: new EventTarget(),
  attempt: 0,
});

export const emit = (type: 'shown' | 'kept' | 'linked' | 'settings' | 'status', detail?: unknown): boolean =>
  page.events.dispatchEvent(new CustomEvent(type, { detail }));

/** Absent in a worker, and in Node. */
export const pageDocument = globalThis.document as Document | undefined;

export const absolute = (url: string): string => new URL(url, pageDocument?.baseURI ?? location.href).href;

const warned = new Set<string>();

/** Reports, once, a fault that the page has worked around. */
export function warn(error: unknown): undefined {
  const message = `mri-img: ${(error as Error).message}`;
  if (!warned.has(message)) console.warn(message);
  warned.add(message);
}
