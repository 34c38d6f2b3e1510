import { openImage } from '../sources/open-image.js';
import type { LoadOptions, Source } from '../sources/source.js';
import { drawShapes, placeShapes } from './draw-shapes.js';
import { svgInUrl } from './svg-in-url.js';

/** Draws a source's small SVG files as shapes in their own colours, which look as the image would. */
export function asShapes(source: Source): Source {
  const open: LoadOptions['open'] = async (url, options) => drawShapes(svgInUrl(url)) ?? openImage(url, options);
  const load: Source['load'] = async (variant, need, options) => {
    const picture = await source.load(variant, need, { ...options, open });
    return picture.node.localName === 'data' ? { ...picture, place: placeShapes } : picture;
  };
  return Object.create(source, { load: { value: load } }) as Source;
}
