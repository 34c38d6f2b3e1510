// A canvas, a bitmap and a texture count the pixels of the file. They get a canvas of the original's size in its place.
import { atWidth } from '../../core/selection/ladder.js';
import { images } from './adopted-image.js';
import { IS_FIREFOX, real } from './native.js';
import { demand } from './watch-document.js';
import { wrapMethod } from './wrap.js';

const READERS = {
  CanvasRenderingContext2D: 'drawImage createPattern',
  OffscreenCanvasRenderingContext2D: 'drawImage createPattern',
  WebGLRenderingContext: 'texImage2D texSubImage2D',
  WebGL2RenderingContext: 'texImage2D texSubImage2D texImage3D texSubImage3D',
};

const { drawImage } = CanvasRenderingContext2D.prototype;

/** Anything but an adopted image is returned as it is. The image is given its full-size file for later reads. */
function atOriginalSize(source: unknown): unknown {
  const img = source as HTMLImageElement;
  images.get(img)?.needAllPixels();
  const set = images.has(img) && demand(img)!.shown;
  if (!set || !real(img, 'naturalWidth')) return source;
  const { width, height } = atWidth(set.picture, set.chosen(img).width);
  const isExact = [set.picture.variantAt(real(img, 'currentSrc'))!.width, img.naturalWidth].every(
    (each) => each === width,
  );
  if (isExact) return source;
  const canvas = Object.assign(document.createElement('canvas'), { width, height });
  Reflect.apply(drawImage, canvas.getContext('2d'), [img, 0, 0, width, height]);
  return canvas;
}

export function showOriginalPixels(): void {
  const globals = window as unknown as Record<string, { prototype: object } | undefined>;
  for (const [owner, names] of Object.entries(READERS)) {
    for (const name of names.split(' ')) {
      wrapMethod(globals[owner]?.prototype, name, (_context, native, ...args) => {
        const [img] = args as [HTMLImageElement];
        const sources = args.map(atOriginalSize);
        // An image with a density is drawn at its natural size, except in Firefox, and a canvas has none.
        if (args.length === 3 && !IS_FIREFOX && sources[0] !== img) sources.push(img.naturalWidth, img.naturalHeight);
        return native(...sources);
      });
    }
  }
  wrapMethod(window, 'createImageBitmap', (_view, native, ...args) => native(...args.map(atOriginalSize)));
  wrapMethod(globals.GPUQueue?.prototype, 'copyExternalImageToTexture', (_queue, native, from, ...rest) =>
    native({ ...from!, source: atOriginalSize((from as { source: unknown }).source) }, ...rest),
  );
  globals.VideoFrame &&= new Proxy(VideoFrame, {
    construct: (target, args: unknown[], kind) => Reflect.construct(target, args.map(atOriginalSize), kind) as object,
  });
}
