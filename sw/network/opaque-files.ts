import { memo } from '../../src/core/helpers/memo.js';
import { InFlight } from '../../src/browser/net/in-flight.js';
import { askForHead, imageRequestInit } from './image-request.js';

/** Files that must have shown without CORS, with none that came with it, before an origin is taken to send none. */
const ENOUGH_PROOF = 3;

const originOf = (url: string): string => new URL(url).origin;

/** Files as the page's own `<img>` would have got them: they can be shown, but not read or stored. */
export class OpaqueFiles {
  readonly #downloads: InFlight<Response | undefined>;
  readonly #readableOrigins = new Set<string>();
  readonly #shownByOrigin = new Map<string, Set<string>>();
  readonly #notImages = new Set<string>();

  constructor(timeout: number) {
    this.#downloads = new InFlight(timeout);
  }

  /** Whether a page is better served by not trying CORS first. No error counts towards this, only files that showed. */
  lacksCors(url: string): boolean {
    const origin = originOf(url);
    return !this.#readableOrigins.has(origin) && (this.#shownByOrigin.get(origin)?.size ?? 0) >= ENOUGH_PROOF;
  }

  wasRead(url: string): void {
    this.#readableOrigins.add(originOf(url));
  }

  wasShown(url: string): void {
    const shown = memo(this.#shownByOrigin, originOf(url), () => new Set());
    if (shown.size < ENOUGH_PROOF) shown.add(url);
  }

  /** The page could not decode it, so its next request passes this file over. */
  wasNoImage(url: string): void {
    this.#notImages.add(url);
  }

  /**
   * An opaque error looks like an opaque image. So if `neighbour`, another variant, can be read, the fault is taken to be
   * this file's own, and there is no answer.
   */
  async fetch(
    url: string,
    request: Request,
    neighbour?: string,
    cancelled?: AbortSignal,
  ): Promise<Response | undefined> {
    if (this.#notImages.delete(url)) return undefined;
    const init = await imageRequestInit(request);
    const downloading = this.#downloads
      .run(url, ({ signal }) => fetch(url, { ...init, mode: 'no-cors', credentials: 'include', signal }), cancelled)
      .catch(() => undefined);
    if (neighbour && !this.lacksCors(url) && (await askForHead(neighbour, init))?.ok) return undefined;
    const response = await downloading;
    return response?.type === 'opaque' ? response.clone() : undefined;
  }
}
