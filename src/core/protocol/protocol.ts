import type { Size } from '../helpers/size.js';
import type { Variant } from '../manifest/manifest.js';
import type { Need } from './request-url.js';

/** A page's request for a manifest accepts this type. No image request does, so none can introduce a manifest. */
export const MANIFEST_TYPE = 'application/mri+json';
/** Raise it with any change to `Operations` or to request URLs. With a worker of another version, a page fetches for itself. */
export const PROTOCOL_VERSION = '2';
/** On every answer of the worker's. It holds an image's `Report`, as URI-encoded JSON, or for a manifest the version. */
export const REPORT_HEADER = 'x-mri';

/** On the worker's answer for a tile that it could not read for want of CORS headers. The page may still show it. */
export const UNREADABLE_STATUS = 502;

/** The name of the IndexedDB database of the worker with this scope. */
export const databaseName = (scope: string): string => `mri-img ${scope}`;

export type Provenance = 'network' | 'pack' | 'cache' | 'markup' | 'code';

/** What was really delivered for a need. */
export interface Report {
  readonly variant: Variant;
  readonly from: Provenance;
  /** Set where this is not the variant wanted: that one is out of reach for now, or missing or corrupt. */
  readonly standIn?: 'unreachable' | 'broken' | 'unknown';
  /** The base size, where the server told it with the file. */
  readonly base?: Size;
}

export interface Inline extends Report {
  readonly dataUrl: string;
}

export type ImageNeed = readonly [url: string, need: Need];

/** What a response's headers allow. A private copy is revalidated before it is shown. */
export type CachePolicy = 'public' | 'private' | 'no-store';

/** A variant that a page fetched by itself. */
export interface Shown {
  readonly url: string;
  readonly variant: Variant;
  readonly body?: Uint8Array<ArrayBuffer>;
  /** That of the response which `body` came from. */
  readonly policy?: CachePolicy;
  readonly credentials?: 'include';
}

export interface CacheUsage {
  readonly variants: number;
  readonly bytes: number;
  readonly pinnedBytes: number;
  readonly maxBytes: number;
}

/** The scripts that a worker may keep. */
export interface Scripts {
  readonly release: string;
  /** Paths from the worker, of those that every site needs. */
  readonly needed: readonly string[];
  /** Each lazy chunk: the name of its module, its path, and the paths of its imports. */
  readonly lazy: readonly (readonly string[])[];
}

/** CDN URL templates by manifest URL, then by provider and source. */
export type Templates = Record<string, Record<string, string>>;

/**
 * A page posts `{ mri: name, input, id }` with a port. The worker answers on the port, and posts `null` when all the work is
 * done. Each must be safe to repeat.
 */
export interface Operations {
  /** Answers with the worker's version. */
  hello: { input: { manifests: string[]; templates: Templates }; output: string };
  /** Answers several times, as items finish. An item with no `Inline` is left to its request URL. */
  inline: { input: ImageNeed[]; output: [index: number, inline?: Inline][] };
  /** For logical URLs, the small stored files that can be shown as they are. */
  stored: { input: string[]; output: [variantUrl: string, dataUrl: string][] };
  /** What a request URL was answered with. A worker that has been stopped since does not know, and stores the file again. */
  report: { input: string; output: Report | undefined };
  /** The page could not decode what this request URL gave it. Answers whether asking again may help. */
  drop: { input: string; output: boolean };
  /** Nobody waits any more for these request URLs, or for their items in a batch. */
  cancel: { input: string[]; output: true };
  /** Stores the variants that a page has fetched by itself. */
  adopt: { input: Shown[]; output: true };
  /** For each need, the bytes kept or the reason for failure. */
  pin: { input: [...ImageNeed, group?: string][]; output: (number | string)[] };
  /** These two are for one group, or for all that is stored. */
  usage: { input: string | undefined; output: CacheUsage };
  clear: { input: string | undefined; output: true };
  /** The scripts that a page has loaded, of which the worker keeps ours. */
  keepScripts: { input: string[]; output: true };
  /** For the ready worker: the page and the files that it loaded with no worker in control. */
  visited: { input: string[]; output: true };
  /** The same for a page that came through the worker, which has lost them only if it has been stopped since. */
  served: { input: string[]; output: true };
  /** As `visited`, for those known to be static files, which may be asked for again. */
  visitedStatic: { input: string[]; output: true };
  /** Fetches and keeps a static page that a router has shown without loading it. Answers with where it led, and its text. */
  keepPage: { input: string; output: { url: string; text: string } | false };
  /** Fetches and keeps the scripts and sheets that such a page links. */
  keepFiles: { input: string[]; output: true };
  /** The page that was loaded from one URL has moved to another by script. Answers whether pages are kept. */
  routed: { input: { from: string; to: string }; output: boolean };
}
