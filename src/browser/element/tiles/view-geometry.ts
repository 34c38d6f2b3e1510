import { intersect, transformRect, type Rect } from '../../../core/helpers/rect.js';
import type { Measurement } from '../../measure/measure.js';

/** Where an element's picture lies. */
interface ViewGeometry {
  /** The whole image, in the content box's CSS pixels. */
  readonly picture: Rect;
  /** The box around what can be seen of it, in the same pixels. */
  readonly seen: Rect;
  /** Whether a part of that box is really in view. Some of it is not where the element is turned. */
  isSeen(part: Rect): boolean;
}

/** One axis of a computed `object-position`: a length, a percentage, or their sum in `calc()`. */
function offsetOf(text: string, room: number): number {
  const terms = [...text.replace(/([+-]) /g, '$1').matchAll(/([+-]?[\d.]+(?:e[+-]?\d+)?)(px|%)/g)];
  return terms.reduce((sum, [, value, unit]) => sum + Number(value) * (unit === '%' ? room / 100 : 1), 0);
}

function pictureIn({ box, fit: { position = '0px 0px', size } }: Measurement): Rect {
  const [across = '', down = ''] = position.match(/calc\(.*?\)|\S+/g) ?? [];
  return {
    x: offsetOf(across, box.width - size.width),
    y: offsetOf(down, box.height - size.height),
    width: size.width,
    height: size.height,
  };
}

/** A transform keeps the middle of a box in the middle of its bounding box, which gives the translation. */
function toViewport(host: Element, { box, drawing }: Measurement): DOMMatrixReadOnly {
  const style = getComputedStyle(host);
  const inset = (side: string): number =>
    parseFloat(style.getPropertyValue('padding-' + side)) + parseFloat(style.getPropertyValue(`border-${side}-width`));
  const { x, y, width, height } = host.getBoundingClientRect();
  const { a, b, c, d } = drawing.transform!;
  const across =
    Math.abs(a) * (inset('left') + box.width + inset('right')) +
    Math.abs(c) * (inset('top') + box.height + inset('bottom'));
  // 1, except that WebKit leaves `zoom` out of an element's rectangles.
  const unit = width / across;
  return new DOMMatrixReadOnly([a * unit, b * unit, c * unit, d * unit, x + width / 2, y + height / 2]).translate(
    (inset('left') - inset('right') - box.width) / 2,
    (inset('top') - inset('bottom') - box.height) / 2,
  );
}

/** `unclipped` is what the element's ancestors and the viewport leave of it, in the viewport's pixels. */
export function viewGeometry(host: Element, measurement: Measurement, unclipped: Rect): ViewGeometry {
  const pinched = host.ownerDocument.defaultView?.visualViewport;
  const window =
    pinched && pinched.scale > 1
      ? intersect(unclipped, {
          x: pinched.offsetLeft,
          y: pinched.offsetTop,
          width: pinched.width,
          height: pinched.height,
        })
      : unclipped;
  const matrix = toViewport(host, measurement);
  const picture = pictureIn(measurement);
  return {
    picture,
    seen: intersect(intersect(picture, { x: 0, y: 0, ...measurement.box }), transformRect(window, matrix.inverse())),
    isSeen(part) {
      const { width, height } = intersect(window, transformRect(part, matrix));
      return width > 0 && height > 0;
    },
  };
}
