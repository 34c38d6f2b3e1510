import sharp, { type Sharp } from 'sharp';
import type { SourceFile } from './source-file.js';

/** Upright and in sRGB, with all frames. sharp writes no metadata unless it is asked to. */
export const openPixels = (file: SourceFile, density?: number): Sharp =>
  sharp(file.read(), {
    animated: file.frames > 1,
    autoOrient: true,
    limitInputPixels: false,
    failOn: 'error',
    density,
  });
