import type { Hint } from '../../../core/selection/hint.js';
import type { Drawing } from '../../../core/selection/request-size.js';
import type { Size } from '../../../core/helpers/size.js';

export interface Settings {
  /** What the `default` hint means on this page. */
  hint?: Hint;
  /** Returns the device pixels that a drawing needs, or nothing to leave it to the hint. */
  sizePolicy?: (drawing: Drawing, element: HTMLElement) => Size | undefined;
  /** The highest device scale to fetch for. Save-Data lowers it to 1. */
  maxDeviceScale?: number;
  /** Manifest URLs, beside those of `<link rel="mri-manifest">`. */
  manifests?: readonly string[];
  /** The worker's URL, in place of `<link rel="mri-worker">`. */
  worker?: string;
  /** `false` gives every image a request of its own, and uses no `data:` URL. */
  batch?: boolean;
}

/** The same as `page.settings`, for the script of `mri-img site`, which needs nothing else of `page`. */
export const pageSettings = (): Settings =>
  (self as object as { [key: symbol]: { settings: Settings } | undefined })[Symbol.for('mri-img')]?.settings ?? {};
