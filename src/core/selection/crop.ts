// With `object-fit: cover`, a centred crop whose shape lies between the picture's and the box's draws what the whole picture
// would. So a short list of shapes serves every box.
import { scaleSize, type Size } from '../helpers/size.js';

export const CROP_PARAMETER = 'mri-crop';

const SHAPES = /* @__PURE__ */ '1:3 1:2 9:16 2:3 3:4 4:5 1:1 5:4 4:3 3:2 16:9 2:1 7:3 3:1 4:1'.split(' ');
/** Layout rounds a box to a fraction of a pixel. */
const SHAPE_TOLERANCE = 1.002;

/** `NaN` for an empty text. */
const ratioOf = (shape: string): number => parseInt(shape) / +shape.split(':')[1]!;

/**
 * Names the listed shapes on either side of a box's ratio, as in `4:5-1:1`, or the one that it has. A page can ask for that
 * before it knows the picture's own shape.
 */
export function cropFor(ratio: number): string {
  const narrower = SHAPES.findLast((each) => ratioOf(each) <= ratio * SHAPE_TOLERANCE) ?? '';
  const wider = SHAPES.find((each) => ratioOf(each) * SHAPE_TOLERANCE >= ratio) ?? '';
  return narrower === wider ? wider : `${narrower}-${wider}`;
}

/** The ratio that such a crop gives to a picture. It is the picture's own if that lies between the two shapes. */
export function croppedRatio(crop: string, ownRatio: number): number {
  const [narrower = '', wider = narrower] = crop.split('-');
  return Math.max(ratioOf(narrower) || 0, Math.min(ratioOf(wider) || ownRatio, ownRatio));
}

export const isCrop = (text: string): boolean =>
  SHAPES.includes(text) || [...SHAPES, ''].some((wider, i) => text === `${SHAPES[i - 1] ?? ''}-${wider}`);

// Each crop of an image has a logical URL of its own.
const PARAMETER = /[?&]mri-crop=([^&#]*)/;

export const cropIn = (url: string): string | undefined => PARAMETER.exec(url)?.[1];

/** A page puts the crop last in the query. */
export const withoutCrop = (url: string): string => url.replace(PARAMETER, '');

const wholeSizeOf = (file: Size, base: Size): Size =>
  scaleSize(base, Math.max(file.width / base.width, file.height / base.height));

/** The size of the whole picture, at the resolution of a file that may be a crop of it. */
export const asWhole = (file: Size & { url: string }, base: Size): Size =>
  cropIn(file.url) ? wholeSizeOf(file, base) : file;

/** Whether a file has all that a box of this ratio shows of the picture. A file's sides are rounded. */
export function coversRatio(file: Size, base: Size, ratio = base.width / base.height): boolean {
  const { width, height } = wholeSizeOf({ width: file.width - 1, height: file.height - 1 }, base);
  return (
    (file.width + 1) * SHAPE_TOLERANCE >= Math.min(width, height * ratio) &&
    (file.height + 1) * SHAPE_TOLERANCE >= Math.min(height, width / ratio)
  );
}

/** The box's ratio, if the box shows no more than the middle of its picture. */
export function croppingRatio(
  { objectFit, objectPosition }: Record<'objectFit' | 'objectPosition', string>,
  box: Size,
): number | undefined {
  return (objectFit === 'cover' && objectPosition === '50% 50%' && box.height && box.width / box.height) || undefined;
}
