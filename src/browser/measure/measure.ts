import { parseHint, type Hint } from '../../core/selection/hint.js';
import { requestSize, type Drawing } from '../../core/selection/request-size.js';
import { toNeed, type PixelNeed } from '../../core/selection/resolve.js';
import { fittedSize, isDrawable, scaleSize, type Size } from '../../core/helpers/size.js';
import { deviceScale } from '../load/page/device-scale.js';
import { pageSettings } from '../load/page/settings.js';
import { UNIT, type Fit } from '../load/sources/source.js';
import { parentOf } from './parent-of.js';
import { scalingOf, type Placements, type Scaling } from './placement.js';

type Host = HTMLElement & { hint?: Hint };

interface Layout {
  /** The content box, in CSS pixels. */
  readonly box: Size;
  /** The size at which the picture is drawn in it. */
  readonly destination: Size;
  /** False where nothing is drawn. The need is then a guess. */
  readonly isShown: boolean;
  /** How much transforms scale each side. */
  readonly axes: Size;
}

export interface Measurement extends Pick<Layout, 'box' | 'isShown'> {
  readonly drawing: Drawing;
  readonly need: PixelNeed;
  readonly isScaled: boolean;
  readonly fit: Fit;
}

const UNSCALED: Scaling = { matrix: { a: 1, b: 0, c: 0, d: 1 }, zoom: 1, pinch: 1 };

/** It takes far less code to tell that an element is scaled than by how much. */
export function mayBeScaled(host: HTMLElement): boolean {
  const { width, height } = host.getBoundingClientRect();
  const isResized = Math.abs(width - host.offsetWidth) >= 1 || Math.abs(height - host.offsetHeight) >= 1;
  return isResized || visualViewport?.scale !== 1;
}

function contentBox(style: CSSStyleDeclaration): Size {
  const inset = (...sides: string[]): number =>
    style.boxSizing === 'border-box'
      ? sides.reduce(
          (sum, side) =>
            sum +
            parseFloat(style.getPropertyValue('padding-' + side)) +
            parseFloat(style.getPropertyValue(`border-${side}-width`)),
          0,
        )
      : 0;
  // With no box, these are as written: `auto`, or a percentage.
  const pixels = (length: string): number => (length.endsWith('px') ? parseFloat(length) : 0);
  return { width: pixels(style.width) - inset('left', 'right'), height: pixels(style.height) - inset('top', 'bottom') };
}

/**
 * Reads the layout and changes nothing. `drawn` is for a picture that is not the host's
 * content, such as a background: the size at which it is drawn, in CSS pixels.
 */
function readLayout(
  host: HTMLElement,
  base: Size | undefined,
  matrix: Scaling['matrix'],
  drawn?: Size,
  style = getComputedStyle(host),
): Layout {
  const box = drawn ?? contentBox(style);
  const axes = { width: Math.hypot(matrix.a, matrix.b), height: Math.hypot(matrix.c, matrix.d) };
  const parent = parentOf(host);
  const isShown =
    isDrawable(axes) &&
    (!base || isDrawable(box)) &&
    (host.checkVisibility?.() ?? true) &&
    // A page may hide the element itself until it has loaded, so only a hidden parent counts.
    (style.visibility === 'visible' || (!!parent && getComputedStyle(parent).visibility === 'visible'));

  const destination =
    base && isDrawable(box) ? fittedSize(base, box, drawn ? 'fill' : style.objectFit) : (base ?? UNIT);
  return { box, destination, isShown, axes };
}

/** For an element that is not ours, and so has no hint: the device pixels that its picture needs. */
export function readNeed(
  host: HTMLElement,
  base: Size,
  known: Placements,
  drawn?: Size,
): Pick<Layout, 'isShown'> & { need: Size } {
  const { matrix, zoom, pinch } = scalingOf(host, known);
  const { destination, isShown, axes } = readLayout(host, base, matrix, drawn);
  const size = isShown ? scaleSize(destination, axes.width * zoom, axes.height * zoom) : destination;
  return { need: scaleSize(size, deviceScale(pinch)), isShown };
}

/** Adds what only the element has: a hint, the page's own rule, a need that can be sent to the worker, and a fit. */
export function measure(host: Host, base: Size | undefined, { matrix, zoom, pinch } = UNSCALED): Measurement {
  const style = getComputedStyle(host);
  const hint =
    [host.hint, style.getPropertyValue('--mri-hint'), pageSettings().hint]
      .map(parseHint)
      .find((each) => each && each !== 'default') ?? 'size-fit';
  const { box, destination, isShown, axes } = readLayout(host, base, matrix, undefined, style);
  const scale = deviceScale(hint === 'size-fit' ? pinch : 1, host.ownerDocument.defaultView ?? window);
  const transform = isShown
    ? { a: matrix.a * zoom, b: matrix.b * zoom, c: matrix.c * zoom, d: matrix.d * zoom }
    : undefined;
  const drawing: Drawing = { hint, base: base ?? UNIT, destination, deviceScale: { x: scale, y: scale }, transform };
  const custom = base && pageSettings().sizePolicy?.(drawing, host);
  const { width, height } = custom && isDrawable(custom) ? custom : requestSize(drawing);
  const fit = style.objectFit;
  return {
    need: toNeed({ width, height, cssWidth: width / (hint === 'base' ? 1 : scale) }),
    box,
    drawing,
    isShown,
    isScaled: Math.abs(axes.width - 1) + Math.abs(axes.height - 1) > 0.001,
    fit: { kind: fit, position: fit === 'fill' ? undefined : style.objectPosition, size: destination },
  };
}
