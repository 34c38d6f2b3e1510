import type { Variant } from '../../core/manifest.js';
import type { Report } from '../../core/protocol.js';
import type { Size } from '../../core/size.js';

/** Something decoded and ready to show. */
export interface Picture extends Report {
  readonly node: HTMLElement;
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
  /** Set on a retry. */
  readonly attempt?: number;
  /** What is on screen for this source, which a failed load leaves there. */
  readonly shown?: Variant;
}

/** While a source's base size is unknown, needs are worked out for this one, and so stand for a density. */
export const UNIT: Size = { width: 1000, height: 1000 };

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
  /** Reports changes to the pixels until the returned function is called. */
  watch?(changed: () => void): () => void;
}
