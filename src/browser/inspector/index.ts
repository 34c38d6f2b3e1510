import { asWhole, cropIn } from '../../core/selection/crop.js';
import { isEnough } from '../../core/selection/resolve.js';
import { area, type Size } from '../../core/helpers/size.js';
import type { MriImg } from '../element/mri-img.js';
import { parentOf } from '../measure/parent-of.js';
import { isVector } from './is-vector.js';
import { onStatus } from './on-status.js';
import { placeLabels } from './place-labels.js';

/** From here on, half of the pixels downloaded are thrown away. */
const WASTE = 2;

const STYLES = `
  :host { position: fixed; inset: 0; width: auto; height: auto; border: 0; background: none; overflow: hidden; pointer-events: none; z-index: 2147483647 }
  div { position: absolute; outline: 2px solid var(--tone); --tone: #157f3c }
  .blurry { --tone: #c81e3a } .wasteful { --tone: #a85c00 }
  span { position: absolute; padding: 1px 3px; background: var(--tone); color: #fff; font: 10px/1.2 ui-monospace, monospace; white-space: pre }`;

const text = ({ width, height }: Size): string => `${width}×${height}`;

function* imagesIn(root: Document | ShadowRoot): Generator<MriImg> {
  for (const element of root.querySelectorAll('*')) {
    if (element.localName === 'mri-img') yield element as MriImg;
    if (element.shadowRoot) yield* imagesIn(element.shadowRoot);
  }
}

/** The part of an image that the window and its containers leave in view. A zoomed one reaches far beyond them. */
function partInView(image: Element): DOMRect | undefined {
  const rects = [image.getBoundingClientRect(), new DOMRect(0, 0, innerWidth, innerHeight)];
  for (let box = parentOf(image); box && box !== document.body; box = parentOf(box)) {
    if (getComputedStyle(box).overflow !== 'visible') rects.push(box.getBoundingClientRect());
  }
  const [left, top] = [Math.max(...rects.map((each) => each.left)), Math.max(...rects.map((each) => each.top))];
  const [right, bottom] = [Math.min(...rects.map((each) => each.right)), Math.min(...rects.map((each) => each.bottom))];
  return left < right && top < bottom ? new DOMRect(left, top, right - left, bottom - top) : undefined;
}

function verdictOn(variant: Size, need: Size): string {
  if (!isEnough(variant, need)) return 'blurry';
  return area(variant) > area(need) * WASTE ? 'wasteful' : '';
}

function labelFor(image: MriImg): HTMLElement[] {
  const { picture, source, measurement } = image.status ?? {};
  const rect = picture && measurement?.isShown && image.naturalWidth && partInView(image);
  if (!rect) return [];
  const { left, top, width, height } = rect;
  const tiles = source?.detail?.();
  const variant = tiles ?? asWhole(image.variant!, measurement.drawing.base);
  // `largest` asks for more than any file has, and a plain image is measured once more when its size is known.
  const need = measurement.drawing.hint === 'largest' ? variant : measurement.need;
  // Levels are twice as wide as one another, and only the tiles in view are fetched.
  const verdict = isVector(picture.variant) || (tiles && isEnough(tiles, need)) ? '' : verdictOn(variant, need);
  const frame = Object.assign(document.createElement('div'), { className: verdict });
  Object.assign(frame.style, { left: left + 'px', top: top + 'px', width: width + 'px', height: height + 'px' });
  frame.appendChild(document.createElement('span')).textContent = [
    `need ${text(need)}`,
    `has ${isVector(picture.variant) ? 'vector' : text(variant)}`,
    tiles && `tiles, ${tiles.missing} to come`,
    picture.appearance,
    picture.place && 'monochrome',
    cropIn(picture.variant.url) && 'cropped',
    picture.from + (picture.standIn ? ', stand-in' : ''),
    verdict,
  ]
    .filter(Boolean)
    .join('\n');
  return [frame];
}

/** Labels each image in view with its need, its variant, its appearance and where that came from. Returns a function that removes the labels. */
export function inspect(): () => void {
  const overlay = Object.assign(document.createElement('mri-inspector'), { ariaHidden: 'true' });
  const root = overlay.attachShadow({ mode: 'open' });
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(STYLES);
  root.adoptedStyleSheets = [sheet];
  document.documentElement.append(overlay);

  const stop = new AbortController();
  let frame = 0;
  let pointer: DOMRect | undefined;
  const redraw = (): void => {
    frame ||= requestAnimationFrame(() => {
      frame = 0;
      const frames = [...imagesIn(document)].flatMap(labelFor);
      root.replaceChildren(...frames);
      placeLabels(frames, pointer);
    });
  };
  onStatus(redraw, stop.signal);
  for (const type of ['scroll', 'resize']) {
    addEventListener(type, redraw, { capture: true, passive: true, signal: stop.signal });
  }
  const point = ({ clientX, clientY }: PointerEvent): void => {
    pointer = new DOMRect(clientX, clientY, 1, 1);
    redraw();
  };
  for (const type of ['pointerover', 'pointerdown'] as const) {
    addEventListener(type, point, { capture: true, signal: stop.signal });
  }
  const mutations = new MutationObserver(redraw);
  mutations.observe(document.documentElement, { childList: true, attributes: true, subtree: true });
  redraw();
  return () => {
    stop.abort();
    mutations.disconnect();
    overlay.remove();
  };
}
