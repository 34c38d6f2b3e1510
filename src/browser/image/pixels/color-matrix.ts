/** Four rows of five, as in SVG's `feColorMatrix`: red, green, blue, alpha and an offset, all from 0 to 1. */
export type ColorMatrix = readonly number[];

export function assertColorMatrix(matrix: ColorMatrix): void {
  if (matrix?.length !== 20 || !matrix.every(Number.isFinite)) {
    throw new RangeError('A colour matrix must be 20 finite numbers.');
  }
}

/** In place, on RGBA that is not premultiplied. */
export function applyColorMatrix(data: Uint8ClampedArray, m: ColorMatrix): void {
  for (let i = 0; i < data.length; i += 4) {
    const [r, g, b, a] = [data[i]!, data[i + 1]!, data[i + 2]!, data[i + 3]!];
    for (let row = 0, k = 0; row < 4; row++, k += 5) {
      data[i + row] = m[k]! * r + m[k + 1]! * g + m[k + 2]! * b + m[k + 3]! * a + m[k + 4]! * 255;
    }
  }
}
