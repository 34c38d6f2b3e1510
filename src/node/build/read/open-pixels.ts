import sharp, { type Sharp } from 'sharp';
import { colourChunksOf } from './png-colours.js';
import type { SourceFile } from './source-file.js';

/** What must go on any PNG that is made from this file's pixels. Other formats cannot be made from them at all. */
export const carriedChunks = (file: SourceFile): Buffer | undefined =>
  file.format === 'png' ? colourChunksOf(file.read()) : undefined;

/** Upright, with all frames, and in sRGB unless it has chunks to carry. sharp writes no metadata unless it is asked to. */
export const openPixels = (file: SourceFile): Sharp =>
  sharp(file.read(), {
    animated: file.frames > 1,
    autoOrient: file.frames === 1,
    limitInputPixels: false,
    failOn: 'error',
    ignoreIcc: !!carriedChunks(file),
  });
