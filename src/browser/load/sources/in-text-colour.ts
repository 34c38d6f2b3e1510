import { memo } from '../../../core/helpers/memo.js';
import type { Ink } from '../../../core/shapes/ink.js';
import { lazily } from '../lazily.js';
import { openImage } from './open-image.js';
import type { LoadOptions, Source } from './source.js';

export const loadMonochrome = lazily(() => import('../themes/monochrome.js'));

const readings = new Map<string, Promise<Blob | undefined>>();

/** A page may have one icon many times. */
const readIcon = (url: string): Promise<Blob | undefined> =>
  memo(readings, url, () =>
    fetch(url)
      .then((response) => (response.ok ? response.blob() : undefined))
      .catch(() => undefined)
      .finally(() => readings.delete(url)),
  );

/** Paints a source's pictures in the text colour. An icon is asked for while the code that paints it is still on its way. */
export function inTextColour(source: Source, ink: Ink, mayBeShapes: boolean): Source {
  const loading = loadMonochrome();
  const load: Source['load'] = async (variant, need, options) => {
    const open: LoadOptions['open'] = async (url, given) => {
      const isPlain = variant.bytes && url === variant.url && !options.crossOrigin && !options.referrerPolicy;
      const [code, file] = await Promise.all([loading, isPlain ? readIcon(url) : undefined]);
      return code ? code.openInk(url, given, mayBeShapes ? ink : undefined, file) : openImage(url, given);
    };
    const picture = await source.load(variant, need, { ...options, open });
    return (await loading)?.inTextColour(picture, options, ink) ?? picture;
  };
  return Object.create(source, { load: { value: load }, placeholder: {} }) as Source;
}
