import type { Size } from '../../../core/helpers/size.js';
import { lazily } from '../../load/lazily.js';
import type { Fit, Picture } from '../../load/sources/source.js';

const loadThumbHash = lazily(() => import('./thumbhash.js'));

export function paintPlaceholder(node: HTMLElement, placeholder: string): void {
  if (placeholder.startsWith('#')) node.style.backgroundColor = placeholder;
  else void loadThumbHash().then((code) => code?.paintThumbHash(node, placeholder));
}

/**
 * `object-fit: none` and `scale-down` draw a file at its own size. Zooming the picture makes that the base size.
 * Zoom also scales the lengths in `object-position`, so those are scaled back.
 */
export function placePicture({ node, place }: Picture, base: Size | undefined, fit: Fit): void {
  const { style } = node;
  if (place) {
    place(node, fit);
  } else if (base && (fit.kind === 'none' || fit.kind === 'scale-down')) {
    const zoom = base.width / ((node as HTMLImageElement).naturalWidth ?? (node as HTMLCanvasElement).width);
    style.zoom = String(zoom);
    style.objectPosition = fit.position!.replace(/[\d.]+px/g, (length) => `${parseFloat(length) / zoom}px`);
  } else if (style.zoom) {
    style.zoom = style.objectPosition = '';
  }
}
