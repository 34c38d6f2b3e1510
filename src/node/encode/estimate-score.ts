// Estimates SSIMULACRA 2.0, Jon Sneyers' measure of how much a copy looks like its original: 70 is high quality, and 90
// cannot be told apart. Each of its terms is an average over a picture, so a sample of places stands for the whole.
import { area, type Size } from '../../core/helpers/size.js';

/** RGB, either as bytes of sRGB or as linear light. */
interface Plane extends Size {
  readonly data: Uint8Array | Float32Array;
}

/**
 * The published weights, by scale and by channel of XYB. Each row weighs the means of lost structure, added edges and lost
 * edges, and then the 4-norms of the same.
 */
// prettier-ignore
const WEIGHTS = [
  [[0, 0, 0, 1, 0, 0], [0, 0, 0, 0.54, 0, 3.4], [0, 0, 0, 0, 0, 0]],
  [[0, 0, 0, 8.98, 0.99, 0], [0, 0, 0, 2.34, 0, 5.71], [0, 0, 0, 0, 0, 0]],
  [[0.97, 0.96, 0, 0.51, 1.04, 0], [37.83, 0, 0, 3.83, 0, 0], [0, 0.99, 0, 0, 0, 0]],
  [[12.15, 0.96, 0, 1.04, 81.51, 0.31], [24.07, 0, 0, 13.18, 0, 0], [0, 0.99, 0, 2.83, 1.01, 0]],
  [[1.08, 1.1, 0, 1.02, 1.11, 0.97], [0, 0, 0, 10.01, 0, 0], [12.15, 32.29, 0.99, 0, 30.72, 0]],
  [[0, 0, 0, 0.98, 0.79, 0.97], [0, 0, 0, 52.51, 0, 0], [0, 0.98, 0, 0, 1, 0.01]],
];
const SSIM_CONSTANT = 0.0009;
/** The faults of flat art lie along its few edges, so its sample grows with the picture. A photograph's are everywhere. */
const sampleSize = (pixels: number, isFlat: boolean): number =>
  Math.min(pixels, Math.ceil(Math.max(300, isFlat ? 2 * pixels ** 0.6 : Math.min(1500, pixels / 6))));

const RADIUS = 3;
const BELL = Array.from({ length: 2 * RADIUS + 1 }, (_, i) => Math.exp(-((i - RADIUS) ** 2) / (2 * 1.5 ** 2)));
const WINDOW = Float64Array.from(BELL, (weight) => weight / BELL.reduce((sum, each) => sum + each));

const LINEAR = Float32Array.from({ length: 256 }, (_, i) =>
  i <= 10 ? i / 255 / 12.92 : ((i / 255 + 0.055) / 1.055) ** 2.4,
);
const ROOT_STEPS = 4096;
const BIAS = 0.0037931;
const ROOTS = Float64Array.from(
  { length: ROOT_STEPS + 2 },
  (_, i) => Math.cbrt(i / ROOT_STEPS + BIAS) - Math.cbrt(BIAS),
);

/** `Math.cbrt()` would take most of the time. */
function root(light: number): number {
  const at = light * ROOT_STEPS;
  const below = at | 0;
  return ROOTS[below]! + (ROOTS[below + 1]! - ROOTS[below]!) * (at - below);
}

function toXyb({ data }: Plane, at: number, xyb: Float64Array): void {
  const isLinear = data instanceof Float32Array;
  const r = isLinear ? data[at]! : LINEAR[data[at]!]!;
  const g = isLinear ? data[at + 1]! : LINEAR[data[at + 1]!]!;
  const b = isLinear ? data[at + 2]! : LINEAR[data[at + 2]!]!;
  const long = root(0.3 * r + 0.622 * g + 0.078 * b);
  const medium = root(0.23 * r + 0.692 * g + 0.078 * b);
  xyb[0] = (long - medium) / 2 + 0.5;
  xyb[1] = (long + medium) / 2 + 0.05;
  xyb[2] = root(0.2434 * r + 0.2048 * g + 0.5518 * b) - (long + medium) / 2 + 1.1;
}

function halved({ data, width, height }: Plane): Plane {
  const size = { width: (width + 1) >> 1, height: (height + 1) >> 1 };
  const half = new Float32Array(area(size) * 3);
  const isLinear = data instanceof Float32Array;
  for (let y = 0, to = 0; y < height; y += 2) {
    const down = y + 1 < height ? width * 3 : 0;
    for (let x = 0; x < width; x += 2) {
      const right = x + 1 < width ? 3 : 0;
      for (let at = (y * width + x) * 3, end = at + 3; at < end; at++) {
        const sum = isLinear
          ? data[at]! + data[at + right]! + data[at + down]! + data[at + down + right]!
          : LINEAR[data[at]!]! +
            LINEAR[data[at + right]!]! +
            LINEAR[data[at + down]!]! +
            LINEAR[data[at + down + right]!]!;
        half[to++] = sum / 4;
      }
    }
  }
  return { ...size, data: half };
}

const [first, second] = [new Float64Array(3), new Float64Array(3)];
/** For each channel: the two means, the mean of the two squares' sum, and the mean product. */
const moments = new Float64Array(12);

/** Adds the three errors around one pixel to `sums`, and their fourth powers. Outside the picture all is zero. */
function addErrors(original: Plane, copy: Plane, x: number, y: number, sums: Float64Array): void {
  const { width, height } = original;
  moments.fill(0);
  for (let row = Math.max(0, y - RADIUS); row <= Math.min(height - 1, y + RADIUS); row++) {
    for (let column = Math.max(0, x - RADIUS); column <= Math.min(width - 1, x + RADIUS); column++) {
      const weight = WINDOW[row - y + RADIUS]! * WINDOW[column - x + RADIUS]!;
      toXyb(original, (row * width + column) * 3, first);
      toXyb(copy, (row * width + column) * 3, second);
      for (let channel = 0; channel < 3; channel++) {
        const a = first[channel]!;
        const b = second[channel]!;
        moments[channel * 4]! += weight * a;
        moments[channel * 4 + 1]! += weight * b;
        moments[channel * 4 + 2]! += weight * (a * a + b * b);
        moments[channel * 4 + 3]! += weight * a * b;
      }
    }
  }
  toXyb(original, (y * width + x) * 3, first);
  toXyb(copy, (y * width + x) * 3, second);
  for (let channel = 0; channel < 3; channel++) {
    const a = moments[channel * 4]!;
    const b = moments[channel * 4 + 1]!;
    const covariance = moments[channel * 4 + 3]! - a * b;
    const variances = moments[channel * 4 + 2]! - a * a - b * b;
    const similarity = ((1 - (a - b) ** 2) * (2 * covariance + SSIM_CONSTANT)) / (variances + SSIM_CONSTANT);
    const edgeGain = (1 + Math.abs(second[channel]! - b)) / (1 + Math.abs(first[channel]! - a)) - 1;
    [1 - similarity, edgeGain, -edgeGain].forEach((error, kind) => {
      if (error <= 0) return;
      sums[channel * 6 + kind]! += error;
      sums[channel * 6 + kind + 3]! += error * error * error * error;
    });
  }
}

function errorAtScale(original: Plane, copy: Plane, weights: number[][], isFlat: boolean): number {
  const count = sampleSize(area(original), isFlat);
  const sums = new Float64Array(18);
  // The R2 sequence spreads places evenly, and never falls in step with a codec's blocks.
  for (let i = 0; i < count; i++) {
    const [x, y] = [((i * 0.7548776662) % 1) * original.width, ((i * 0.569840291) % 1) * original.height];
    addErrors(original, copy, x | 0, y | 0, sums);
  }
  return weights.flat().reduce((total, weight, i) => total + weight * (sums[i]! / count) ** (i % 6 < 3 ? 1 : 1 / 4), 0);
}

/** The two have one size. */
export function estimateScore(original: Plane, copy: Plane, isFlat: boolean): number {
  let error = errorAtScale(original, copy, WEIGHTS[0]!, isFlat);
  for (const weights of WEIGHTS.slice(1)) {
    [original, copy] = [halved(original), halved(copy)];
    error += errorAtScale(original, copy, weights, isFlat);
  }
  return 100 - 10 * Math.max(0, error * 17.8297 - 1.6342) ** 0.54533;
}
