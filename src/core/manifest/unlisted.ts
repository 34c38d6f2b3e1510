// Pictures that a manifest covers with `"unlisted": true`. Nobody knows their size, so their variants go by width alone.
import { parseSize, type Size } from '../helpers/size.js';
import { MAX_SIDE } from '../limits.js';
import { toPath } from '../protocol/names.js';
import { stepWidth } from '../selection/ladder.js';
import type { Manifest, ManifestImage } from './manifest.js';

/** From 61 to 4,457 px. `imageHandler()` makes the same steps, so a need is rounded up only once. */
export const UNLISTED_WIDTHS = /* @__PURE__ */ Array.from({ length: 32 }, (_, i) => stepWidth(i + 13));

/** What `prefetch()` and `?mri=2x` take an unlisted picture's width to be. */
const NOMINAL_WIDTH = 1000;

/** The empty list is for scripts that do not know `unlisted`, which then show the originals. */
export const HANDLER_MANIFEST = '{"version":1,"unlisted":true,"template":"{path}?mri={width}x1","images":{}}';

export const unlistedImage = (
  widths: readonly number[],
  urlAt: (width: number) => string,
  unlisted: ManifestImage['unlisted'],
): ManifestImage => ({
  width: NOMINAL_WIDTH,
  height: 1,
  variants: widths.map((width) => ({ url: urlAt(width), width, height: MAX_SIDE })),
  resized: true,
  unlisted,
});

export const handlerVariantUrl = (file: URL | string, width: number): string => `${file}?mri=${width}x1`;

/** What `HANDLER_MANIFEST` says, with no need for the reader of written manifests. */
export const handlerManifest = (folder: string): Manifest => ({
  get: () => undefined,
  names: () => [],
  shards: [],
  problems: [],
  unlisted: (name) =>
    unlistedImage(UNLISTED_WIDTHS, (width) => handlerVariantUrl(new URL('./' + toPath(name), folder), width), {
      isFromHandler: true,
      canCrop: true,
    }),
});

/** A page can read this header, though an `<img>` fetched the file. */
export const SIZE_HEADER = 'server-timing';

export const sizeHeader = ({ width, height }: Size): string => `mri;desc=${width}x${height}`;

/** The base size, from a value of that header. */
export const sizeInHeader = (value: string | null | undefined): Size | undefined =>
  parseSize(/(?:^|, *)mri;desc=(\d+x\d+)/.exec(value ?? '')?.[1]);

/** A picture of unknown shape that must fill a height is taken to be this wide, so that one request nearly always does. */
export const WIDEST_USUAL_SHAPE = 16 / 9;
