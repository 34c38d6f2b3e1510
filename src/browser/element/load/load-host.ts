import type { ReactiveControllerHost } from '@lit/reactive-element';
import type { Hint } from '../../../core/selection/hint.js';
import type { ImageLike } from '../../image/multi-resolution/multi-resolution-image.js';

/** What loading reads of an element. */
export interface LoadHost extends HTMLElement, ReactiveControllerHost {
  readonly hasUpdated: boolean;
  readonly src: string;
  readonly srcset: string;
  readonly image: ImageLike | null | undefined;
  readonly hint: Hint;
  readonly loading: 'lazy' | 'eager';
  readonly effect: string;
  readonly monochrome: boolean;
  readonly crossOrigin: string | null;
  readonly referrerPolicy: string;
  readonly fetchPriority: string;
  readonly decoding: string;
  /** The detail of `mri-variant`. */
  readonly variant: unknown;
}
