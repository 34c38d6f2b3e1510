import type { Appearance } from '../appearance/appearance.js';
import type { IconSet } from './icon-set.js';
import type { MriError } from '../mri-error.js';
import type { Size } from '../helpers/size.js';

/** One file. A vector's width and height are `Infinity`: it is large enough for any need. */
export interface Variant extends Size {
  readonly url: string;
  /** For a vector that is one of several drawings: the width in CSS pixels that it is drawn for. */
  readonly drawnFor?: number;
  /** A lower-case file extension, where it is known. */
  readonly format?: string;
  /** Known for the small files of a build. */
  readonly bytes?: number;
  /** @internal The built manifest that has it in a row, from which `packOf()` works out its place. */
  readonly listedIn?: object;
  /** @internal Where a second copy lies, beside its neighbours. With `head`, it is only what is inside that `<svg>` tag. */
  readonly pack?: { readonly url: string; readonly offset: number; readonly head?: string };
}

/** A Deep Zoom or IIIF image. */
export interface Pyramid {
  /** That of its `.dzi` or its `info.json`. */
  readonly url: string;
  /** For Deep Zoom, what the `.dzi` says, which is then not fetched. */
  readonly facts?: DeepZoomFacts;
}

export interface DeepZoomFacts extends Size {
  readonly tileSize: number;
  readonly overlap: number;
  /** The tiles' file extension. */
  readonly format: string;
  /** Of the finest level, where a build has counted them. */
  readonly bytes?: number;
}

/** Its width and height are the base size. */
export interface ManifestImage extends Size {
  /** Smallest first; within one size, the preferred format first. Only an image with `tiles` may have none. */
  readonly variants: readonly Variant[];
  /** All variants come from one master, so any large enough copy will do. */
  readonly resized?: boolean;
  /** A variant's URL changes whenever its bytes do. */
  readonly immutable?: boolean;
  /** `#rrggbb`, or a ThumbHash in base64. */
  readonly placeholder?: string;
  /** Its alpha is to be painted in the text colour. */
  readonly monochrome?: boolean;
  /** @internal Its vectors are drawn as inline SVG, in their own colours. */
  readonly inline?: boolean;
  /** Serves needs above the variants, and views of a small part. */
  readonly tiles?: Pyramid;
  /** @internal No entry lists it, so its base size and its variants' heights are not real. Only widths count. */
  readonly unlisted?: { readonly isFromHandler: boolean; readonly canCrop?: boolean };
  /** Its other artwork. Each has this image's base size, and variants of its own. */
  readonly appearances?: { readonly [Name in Appearance]?: ManifestImage };
}

/** One manifest file. A name is a path below the manifest's folder: not percent-encoded, in Unicode NFC. */
export interface Manifest {
  get(name: string): ManifestImage | undefined;
  names(): string[];
  /** @internal Present where the manifest covers every name under its folder. */
  readonly unlisted?: (name: string) => ManifestImage;
  /** @internal Present for a set of named icons. */
  readonly icons?: IconSet;
  /** The files that hold a large set's images, each from its first name on. */
  readonly shards: readonly { readonly first: string; readonly url: string }[];
  /** Entries that were left out, and why. */
  readonly problems: readonly MriError[];
}
