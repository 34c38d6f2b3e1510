import { redraw, toImageData } from '../pixels/bitmap.js';
import { applyColorMatrix } from '../pixels/color-matrix.js';
import type { Mapper } from './multi-resolution-image.js';

/** Grey by the weights of CSS `grayscale()`, so that these match the element's `effect`. */
const grey =
  (contrast: number, opacity: number): Mapper =>
  (bitmap) => {
    const pixels = toImageData(bitmap);
    const row = [0.2126 * contrast, 0.7152 * contrast, 0.0722 * contrast, 0, (1 - contrast) / 2];
    applyColorMatrix(pixels.data, [...row, ...row, ...row, 0, 0, 0, opacity, 0]);
    return pixels;
  };

export const greyscale: Mapper = /* @__PURE__ */ grey(1, 1);

/** Grey, at half contrast and half opacity. */
export const disabled: Mapper = /* @__PURE__ */ grey(0.5, 0.5);

/** Mixes a CSS colour in, and leaves alpha as it is. An amount of 1 replaces the colours. */
export function tinted(color: string, amount = 0.5): Mapper {
  if (!(amount >= 0 && amount <= 1)) {
    throw new RangeError(`The amount of a tint must be from 0 to 1, but is ${amount}.`);
  }
  return (bitmap) => {
    const context = redraw(bitmap);
    const unset = context.createLinearGradient(0, 0, 0, 0);
    context.fillStyle = unset;
    context.fillStyle = color;
    if (typeof context.fillStyle !== 'string') throw new TypeError(`"${color}" is not a CSS colour.`);
    context.globalAlpha = amount;
    context.globalCompositeOperation = 'source-atop';
    context.fillRect(0, 0, context.canvas.width, context.canvas.height);
    return context.canvas;
  };
}

/** Half way to white. */
export const lightened: Mapper = /* @__PURE__ */ tinted('white');
