import type { Appearance } from '../../../core/appearance/appearance.js';
import type { ManifestImage, Variant } from '../../../core/manifest/manifest.js';
import type { Report } from '../../../core/protocol/protocol.js';
import type { PixelNeed } from '../../../core/selection/resolve.js';
import type { Soon } from '../../../core/helpers/soon.js';
import type { Size } from '../../../core/helpers/size.js';

/** How a picture lies in its box. */
export interface Fit {
  /** `object-fit`. */
  readonly kind: string;
  /** `object-position`, unless the picture fills the box. */
  readonly position?: string;
  /** The size that it is drawn at, in CSS pixels. */
  readonly size: Size;
}

/** Something decoded and ready to show. */
export interface Picture extends Report {
  readonly node: HTMLElement;
  /** Absent for the plain artwork. */
  readonly appearance?: Appearance;
  /** For a node that `object-fit` does not place. */
  readonly place?: (node: HTMLElement, fit: Fit) => void;
  /** Whether another element with the same attributes would show it too. It would by default. */
  readonly suits?: (host: Element) => boolean;
}

export interface LoadOptions {
  readonly signal?: AbortSignal;
  readonly crossOrigin?: string | null;
  readonly referrerPolicy?: string;
  readonly fetchPriority?: string;
  readonly decoding?: string;
  /** Where the picture will be shown. An `<img>` that moves to another document loads again. */
  readonly ownerDocument?: Document;
  /** Someone is waiting for it, wherever it is on the page. */
  readonly urgent?: boolean;
  /** Set from the first retry on. */
  readonly attempt?: number;
  /** The last try failed. */
  readonly hasFailed?: boolean;
  /** What is on screen for this source, which a failed load leaves there. */
  readonly shown?: Variant;
  /** Opens a file in place of `openImage`. */
  readonly open?: (url: string, options: LoadOptions) => Promise<HTMLImageElement>;
}

/** One file of a picture, with what it takes to find another if that fails. */
export interface WantedFile {
  /** The logical URL. */
  readonly url: string;
  /** It may name a view of an SVG, so it goes on whichever of a manifest's files is loaded. */
  readonly fragment?: string;
  readonly variant: Variant;
  readonly need: PixelNeed;
  /** Where a manifest covers the picture. */
  readonly image?: ManifestImage;
  /** The files that may stand in. With `refresh`, the manifest is fetched again first. */
  others?(refresh?: boolean): Soon<readonly Variant[]>;
}

/** While a source's base size is unknown, needs are worked out for this one, and so stand for a density. */
export const UNIT: Size = { width: 1000, height: 1000 };

/** The level of the tiles that lie on a picture. */
export interface Detail extends Size {
  /** How many of those in view have yet to come. */
  readonly missing: number;
}

/** Where an element's pictures come from: a manifest, a `srcset`, a plain URL or code. */
export interface Source {
  /** Where it is not known ahead, the first load sets it. */
  readonly base?: Size;
  /** The layout until the base size is known. */
  readonly outline?: Size;
  readonly placeholder?: string;
  /** The variant to show for a need. It may be `shown`. */
  pick(need: Size, shown: Variant | undefined, box: Size): Variant;
  /** Rejects only when there is nothing better to show than `options.shown`. */
  load(variant: Variant, need: Size, options: LoadOptions): Promise<Picture>;
  /** Only a source with tiles has it. Null while none are shown. */
  readonly detail?: () => Detail | null;
  /** Looks for changes that nobody has announced, and reports them to its watcher. */
  refresh?(): void;
  /** Reports changes to the pixels until the returned function is called. */
  watch?(changed: () => void): () => void;
}
