import type { Variant } from '../../../core/manifest/manifest.js';
import { sameVariant } from '../../../core/selection/resolve.js';
import { coversRatio, cropIn, croppingRatio } from '../../../core/selection/crop.js';
import type { Size } from '../../../core/helpers/size.js';
import type { Picture } from '../../load/sources/source.js';
import { isOnScreen } from '../../measure/watched.js';
import type { LoadHost } from '../loader.js';
import type { View } from '../view/view.js';
import { copyOf, seenPictures, type Seen } from './seen-pictures.js';

const waiting = new Map<Element, () => void>();

/** One layout serves all that were created together. An observer would tell only after the first frame. */
function flush(): void {
  const due = [...waiting].filter(([element]) => element.clientWidth && isOnScreen(element));
  waiting.clear();
  for (const [, work] of due) work();
}

/** All that decides what the picture looks like. None where another element could not use it. */
function keyOf({
  status,
  srcset,
  effect,
  monochrome,
  crossOrigin,
  image,
  ownerDocument,
}: LoadHost): string | undefined {
  return image || ownerDocument !== document
    ? undefined
    : [status.address, srcset, effect, monochrome, crossOrigin].join('\n');
}

function suits({ picture, base }: Seen, host: Element): boolean {
  const ratio = (): number | undefined =>
    croppingRatio(getComputedStyle(host), { width: host.clientWidth, height: host.clientHeight });
  const { variant } = picture;
  return picture.suits?.(host) !== false && (!cropIn(variant.url) || coversRatio(variant, base, ratio()));
}

/** What another element showed for the same image, so that a new one has a size and a picture in its first frame. */
export class Recall {
  readonly base: Size;
  #copy?: Picture;

  /** Shows a copy before the next frame, if the host is on screen and the picture is still wanted then. */
  constructor(seen: Seen, host: LoadHost, view: View) {
    this.base = seen.base;
    const key = keyOf(host);
    if (!waiting.size) queueMicrotask(flush);
    waiting.set(host, () => {
      if (host.status.phase !== 'loading' || key !== keyOf(host) || !suits(seen, host)) return;
      this.#copy = { ...seen.picture, node: copyOf(seen) };
      view.show(this.#copy.node);
      host.refresh();
    });
  }

  get isShown(): boolean {
    return !!this.#copy;
  }

  /** The copy needs no load after it if it is a true copy of the very variant wanted, and is still in place. */
  pictureOf(variant: Variant): Picture | undefined {
    const copy = this.#copy;
    return copy?.node.parentNode && copy.node.localName !== 'canvas' && sameVariant(variant, copy.variant)
      ? copy
      : undefined;
  }
}

export function recall(host: LoadHost, view: View): Recall | undefined {
  const seen = seenPictures.get(keyOf(host) ?? '');
  return seen && new Recall(seen, host, view);
}

/** Notes the picture that an element shows now. */
export function remember(host: LoadHost): void {
  const { picture, source, phase } = host.status;
  const key = keyOf(host);
  if (key && phase === 'loaded' && source?.base && host.isConnected && picture!.from !== 'markup') {
    seenPictures.add(key, { picture: picture!, base: source.base, size: host.variant! });
  }
}
