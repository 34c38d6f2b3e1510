import type { Size } from '../../core/helpers/size.js';
import { readShapes } from '../../core/shapes/read-shapes.js';
import type { LoadHost, ShownVariant } from '../element/loader.js';
import { buildSvg, takePaint } from './build-svg.js';

/** An icon on screen. */
export interface Shown {
  readonly node: Element & { readonly variant?: ShownVariant | null };
  readonly base: Size;
  /** Declarations for the host. */
  readonly paint?: string;
}

/** An icon that is ready to be shown, by any number of elements. */
export interface Drawing {
  /** Absent for an icon that has to be measured. */
  readonly text?: string;
  /** Puts it into the root. It calls `settle` once it is on screen, and with nothing if that fails. */
  show(host: LoadHost, root: ShadowRoot, settle: (shown?: Shown) => void): void;
}

/** Undefined unless the text is an SVG of nothing but shapes. */
export function drawingOf(text: string): Drawing | undefined {
  const shapes = readShapes(text);
  if (!shapes) return undefined;
  const paint = takePaint(shapes);
  const svg = buildSvg(shapes) as SVGSVGElement;
  const { width, height } = svg.viewBox.baseVal;
  const base = { width, height };
  svg.setAttribute('part', 'img');
  svg.ariaHidden = 'true';
  return {
    text,
    show(_host, root, settle) {
      const node = svg.cloneNode(true) as Element;
      root.replaceChildren(node);
      settle({ node, base, paint });
    },
  };
}
