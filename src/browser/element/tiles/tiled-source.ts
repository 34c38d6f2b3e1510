import type { ManifestImage } from '../../../core/manifest/manifest.js';
import { isEnough } from '../../../core/selection/resolve.js';
import { area, roundSize, scaleSize, type Size } from '../../../core/helpers/size.js';
import { warn } from '../../load/page/warn.js';
import type { LoadOptions, Picture, Source } from '../../load/sources/source.js';
import { openPyramid, type OpenPyramid } from '../../load/tiles/open-pyramid.js';
import { TileLayer, type TileHost } from './tile-layer.js';

type Host = TileHost & { readonly effect: string; readonly monochrome: boolean };

/** The long side of the picture that holds the place of tiles. */
const BENEATH_PX = 256;
/** A variant with more pixels than this many windows is mostly out of view. */
const MAX_WINDOWS = 2;

/** A picture may outlive its element, so this is made where there is none to hold on to. */
const hasNoCutOut = (node: HTMLElement) => (): boolean => !node.style.clipPath;

/** Puts the tiles in view on top of a source's picture, where its variants are too small, or too large to be worth it. */
export function tiledSource(source: Source, url: string, image: ManifestImage, host: Host): Source {
  // These repaint the whole picture, and tiles would not match it.
  const isRepainted = host.monochrome || image.monochrome || host.effect.startsWith('tinted');
  if (isRepainted && image.variants.length) return source;
  const base = source.base!;
  const top = image.variants.at(-1);
  const small = roundSize(scaleSize(base, Math.min(1, BENEATH_PX / Math.max(base.width, base.height))));
  /** Set from the first load on. */
  let options: LoadOptions | undefined;
  let shown: Picture | undefined;
  let opening: Promise<OpenPyramid> | undefined;
  let pyramid: OpenPyramid | undefined;
  let layer: TileLayer | undefined;

  function takesTiles(need: Size): boolean {
    const { innerWidth, innerHeight, devicePixelRatio } = host.ownerDocument.defaultView ?? window;
    return !top || !isEnough(top, need) || area(need) > MAX_WINDOWS * innerWidth * innerHeight * devicePixelRatio ** 2;
  }

  async function openOnce(): Promise<OpenPyramid> {
    try {
      // Each tile is drawn as it comes, so nobody holds one that is evicted.
      pyramid = await openPyramid(url, image.tiles!, {
        ...options,
        allowsOpaque: true,
        dispose: (tile) => tile.close(),
      });
      layer?.look();
      return pyramid;
    } catch (error) {
      opening = undefined;
      warn(error);
      throw error;
    }
  }

  const open = (): Promise<OpenPyramid> => (opening ??= openOnce());

  async function fromTiles(signal?: AbortSignal): Promise<Picture> {
    const node = Object.assign(host.ownerDocument.createElement('canvas'), small);
    await (await open()).drawWhole(node.getContext('2d')!, small, signal);
    return { node, variant: { url: image.tiles!.url, ...small }, from: 'network' };
  }

  function pictureFor(need: Size): HTMLElement | undefined {
    const node = host.shadowRoot!.querySelector<HTMLElement>('[part]')!;
    const isDue = options && !isRepainted && takesTiles(need) && !(shown && isEnough(shown.variant, need));
    // The first tiles need not wait for the picture, but must not lie on another source's.
    return isDue && (node === shown?.node || (!shown && node.part.contains('placeholder') && pyramid?.isOpaque))
      ? node
      : undefined;
  }

  return {
    base,
    placeholder: source.placeholder,
    detail: () => layer?.detail ?? null,
    pick(need, current, box) {
      if (!takesTiles(need)) return source.pick(need, current, box);
      if (current && current.url === shown?.variant.url && !shown.standIn) return current;
      return top ? source.pick(small, current, box) : { url: image.tiles!.url, ...small };
    },
    async load(variant, need, given) {
      options = given;
      if (takesTiles(need)) void Promise.allSettled([open()]);
      const picture = await (top
        ? source.load(variant, takesTiles(need) ? variant : need, given)
        : fromTiles(given.signal));
      given.signal?.throwIfAborted();
      shown = picture;
      return { ...picture, suits: hasNoCutOut(picture.node) };
    },
    watch(changed) {
      const stop = new AbortController();
      const unwatch = source.watch?.(changed);
      const current = (): OpenPyramid | undefined => {
        void Promise.allSettled([open()]);
        return pyramid;
      };
      layer = new TileLayer(host, { base, pictureFor, pyramid: current }, stop.signal);
      return () => {
        unwatch?.();
        stop.abort();
        pyramid?.flush();
      };
    },
  };
}
