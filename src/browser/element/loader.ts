// The contract between the element's class and what shows its source.
import type { ReactiveController, ReactiveControllerHost } from '@lit/reactive-element';
import type { Size } from '../../core/helpers/size.js';
import type { Hint } from '../../core/selection/hint.js';
import type { ImageLike } from '../image/multi-resolution/multi-resolution-image.js';
import type { Picture, Source } from '../load/sources/source.js';
import type { Measurement } from '../measure/measure.js';

export interface ShownVariant extends Size {
  /** Empty for a variant made in code. */
  readonly url: string;
}

export interface Status {
  readonly phase?: 'empty' | 'loading' | 'loaded' | 'error';
  readonly base?: Size;
  /** The absolute URL of `src`. */
  readonly address?: string;
  readonly picture?: Picture;
  readonly source?: Source;
  readonly measurement?: Measurement;
}

/** A loader is also a controller of its host's, and so hears when that is connected and updated. */
export interface Loader extends ReactiveController {
  readonly status: Status;
  readonly variant: ShownVariant | null;
  attributeChanged(name: string, before: string | null): void;
  /** The host has moved to another document. */
  adopted?(): void;
  /** A loader of the other kind takes its place. */
  release?(): void;
  refresh?(): void;
  decode?(): Promise<void>;
}

/** The root is empty. */
export type LoaderClass = new (host: LoadHost, root: ShadowRoot, internals: ElementInternals) => Loader;

/** One loader shows an `icon`, and the other every other source. */
export type LoaderKind = 'icon' | 'picture';

/** What a loader reads of its element. */
export interface LoadHost extends HTMLElement, ReactiveControllerHost {
  readonly icon: string;
  readonly src: string;
  readonly srcset: string;
  readonly alt: string;
  readonly image: ImageLike | null | undefined;
  readonly hint: Hint;
  readonly loading: 'lazy' | 'eager';
  readonly effect: string;
  readonly monochrome: boolean;
  readonly crossOrigin: string | null;
  readonly referrerPolicy: string;
  readonly fetchPriority: string;
  readonly decoding: string;
  readonly status: Status;
  readonly variant: ShownVariant | null;
  refresh(): void;
  decode(): Promise<void>;
}
