// Swaps the pictures in `background-image` declarations through the CSSOM, so that the cascade stays as it is.
import { cssUrl } from '../../core/helpers/css-url.js';
import type { Size } from '../../core/helpers/size.js';
import { resolveUrl } from '../../core/protocol/names.js';
import type { Placements } from '../measure/placement.js';
import { readNeed } from '../measure/measure.js';
import { backgroundSize, OWN_SIZE } from './background-size.js';
import { LighterFile } from './lighter-file.js';
import { loadManifest, mayBePicture, needsManifest, pictureAt } from './pictures.js';
import { watchNeed } from './watch-need.js';

/** An element that a declaration may apply to, or one of its pseudo-elements. */
export type User = readonly [element: HTMLElement, pseudo?: string];

interface Layer {
  /** Its `url()`, as the author has it. */
  readonly text: string;
  readonly url: string;
  readonly index: number;
  file?: LighterFile;
}

const PROPERTY = 'background-image';
/** Splits a value into the text between its `url()`s, and those. */
const CSS_URL = /(url\((?:"(?:[^"\\]|\\.)*"|[^)]*)\))/;

/** A browser may have cached a sheet that release 0.2.0 edited, whose lighter files are gone. The original is last. */
const EDIT_OF_EARLIER_RELEASE = /image-set\((?:url\("[^"]*mri-site\/[^,]*, )+(url\(".*?"\))[^)]*\)/g;

/** The declarations whose elements may come, go or grow. */
export const backgrounds = new Set<Background>();
const byStyle = new WeakMap<CSSStyleDeclaration, Background>();

/** The number of the layer that follows this text. */
function layerAfter(text: string): number {
  let [depth, commas] = [0, 0];
  for (const char of text) {
    if (char === '(') depth++;
    if (char === ')') depth--;
    if (char === ',' && !depth) commas++;
  }
  return commas;
}

/**
 * One declaration. With no element to measure, it names full-size files, which the browser fetches only if it uses them.
 * When the first element comes, it names none until that has been measured.
 */
export class Background {
  readonly #style: CSSStyleDeclaration;
  readonly #parts: (string | Layer)[];
  readonly #layers: Layer[];
  readonly #findUsers: () => User[] | undefined;
  readonly #watches = new Map<HTMLElement, (() => void)[]>();
  #unmeasured: User[] = [];
  #state: 'awaiting manifest' | 'unused' | 'held' | 'used' = 'unused';
  #written?: string;

  /**
   * Takes the declaration over if it names a picture, and returns whether that is news. `findUsers` gives undefined once the declaration has left the
   * document, and `changed` asks for another `update()`.
   */
  static adopt(
    style: CSSStyleDeclaration,
    baseUrl: string,
    findUsers: () => User[] | undefined,
    mayWait: boolean,
    changed: () => void,
  ): boolean {
    const value = style.getPropertyValue(PROPERTY);
    const earlier = byStyle.get(style);
    if (earlier && earlier.#written === value) return !backgrounds.has(earlier) && !!backgrounds.add(earlier);
    if (earlier) earlier.#stop();
    byStyle.delete(style);
    // An `image-set()` is the author's own choice of files.
    const authored = value.replace(EDIT_OF_EARLIER_RELEASE, '$1');
    if (!authored.includes('url(') || authored.includes('image-set(')) return false;
    const parts = authored.split(CSS_URL).map((text, i, all) => {
      const url = i % 2 ? resolveUrl(text.replace(/^url\(\s*["']?|["']?\s*\)$|\\(.)/g, '$1'), baseUrl) : '';
      const isLayer = url && (mayWait ? mayBePicture(url) : pictureAt(url));
      return isLayer ? { text, url, index: layerAfter(all.slice(0, i).join('')) } : text;
    });
    return parts.some((part) => typeof part !== 'string') && !!new Background(style, parts, findUsers, changed);
  }

  private constructor(
    style: CSSStyleDeclaration,
    parts: (string | Layer)[],
    findUsers: () => User[] | undefined,
    changed: () => void,
  ) {
    this.#style = style;
    this.#parts = parts;
    this.#layers = parts.filter((part) => typeof part !== 'string');
    this.#findUsers = findUsers;
    this.#written = style.getPropertyValue(PROPERTY);
    byStyle.set(style, this);
    backgrounds.add(this);
    const start = (): void => {
      this.#state = 'unused';
      for (const layer of this.#layers) {
        const picture = pictureAt(layer.url);
        layer.file =
          picture &&
          new LighterFile(
            picture,
            layer.url,
            () => backgrounds.has(this),
            () => this.#write(),
          );
      }
      for (const { file } of this.#layers) file?.show(OWN_SIZE);
      this.#write();
    };
    if (this.#layers.some(({ url }) => needsManifest(url))) {
      this.#state = 'awaiting manifest';
      this.#write();
      void loadManifest().then(start).then(changed);
    } else start();
  }

  /** Looks for elements that have come or gone. Call it before anything reads the layout, and then `measure()`. */
  update(): void {
    const users = this.#findUsers();
    if (!users) return this.#stop();
    for (const [element, watches] of this.#watches) {
      if (element.isConnected) continue;
      for (const stop of watches) stop();
      this.#watches.delete(element);
    }
    if (this.#state === 'awaiting manifest') return;
    this.#unmeasured = users.filter(([element]) => !this.#watches.has(element));
    if (this.#state !== 'unused' || !users.length) return;
    this.#state = 'held';
    this.#write();
  }

  /** Reads the layout, and returns what is to be done once all have read it. */
  measure(known: Placements): (() => void) | undefined {
    const users = this.#unmeasured.splice(0);
    const isFirst = this.#state === 'held';
    if (!users.length && !isFirst) return undefined;
    const writes = this.#layers.map(({ file, index }) => {
      if (!file) return undefined;
      const { picture } = file;
      const needs = users.flatMap(([element, pseudo]): Size | [] => {
        const drawn = (): Size => backgroundSize(element, pseudo, index, picture);
        const watch = watchNeed({
          host: element,
          base: picture,
          size: drawn,
          outgrows: (need) => file.outgrows(need),
          sharpen: (need) => file.sharpen(need),
        });
        this.#watches.set(element, [...(this.#watches.get(element) ?? []), watch]);
        const size = drawn();
        const { need, isShown } = readNeed(element, picture, known, size);
        if (size === OWN_SIZE) return size;
        return isShown ? need : [];
      });
      const [need] = needs.sort((a, b) => b.width - a.width);
      return (): unknown => (isFirst ? file.show(need ?? OWN_SIZE) : need && file.sharpen(need));
    });
    return () => {
      for (const write of writes) write?.();
      this.#state = 'used';
      this.#write();
    };
  }

  #write(): void {
    const style = this.#style;
    // Page code has set another background.
    if (style.getPropertyValue(PROPERTY) !== this.#written) return;
    const isHeld = this.#state === 'held' || this.#state === 'awaiting manifest';
    const texts = this.#parts.map((part) => {
      if (typeof part === 'string') return part;
      if (isHeld) return 'none';
      return part.file?.url ? cssUrl(part.file.url) : part.text;
    });
    if (texts.join('') !== this.#written) {
      style.setProperty(PROPERTY, texts.join(''), style.getPropertyPriority(PROPERTY));
    }
    this.#written = style.getPropertyValue(PROPERTY);
  }

  #stop(): void {
    backgrounds.delete(this);
    for (const stop of [...this.#watches.values()].flat()) stop();
    this.#watches.clear();
  }
}
