import type { Pyramid } from '../../../core/manifest/manifest.js';
import { MriError } from '../../../core/mri-error.js';
import { isNamedByStranger } from '../../../core/protocol/names.js';
import { REPORT_HEADER, UNREADABLE_STATUS, type Report } from '../../../core/protocol/protocol.js';
import { withParameter } from '../../../core/protocol/request-url.js';
import { tileParameter, tilesKey, tileUrl } from '../../../core/tiles/tile-urls.js';
import { IMAGE_ACCEPT } from '../../net/image-accept.js';
import { emit } from '../page/page.js';
import { openImage } from '../sources/open-image.js';
import type { LoadOptions } from '../sources/source.js';
import { cancellable } from '../worker/cancellable.js';
import { rememberShown } from '../worker/shown.js';
import { workerLink } from '../worker/worker-link.js';

export interface TileOptions extends Pick<LoadOptions, 'crossOrigin' | 'referrerPolicy'> {
  /** Tiles that the page may show and not read will do. */
  readonly allowsOpaque?: boolean;
}

/** The detail of the page's `tile` event. */
export interface TileNews {
  readonly url: string;
  readonly bytes: number;
  readonly from: Report['from'];
}

/** Gets one image's tiles: from the worker, else from their server, else as an `<img>` would. */
export class TileFetcher {
  readonly credentials: RequestCredentials = 'same-origin';
  readonly #logicalUrl: string;
  readonly #pyramid: Pyramid;
  readonly #options: TileOptions;
  #lacksCors = false;

  constructor(logicalUrl: string, pyramid: Pyramid, options: TileOptions) {
    this.#logicalUrl = logicalUrl.split('#')[0]!;
    this.#pyramid = pyramid;
    this.#options = options;
    if (options.crossOrigin === 'use-credentials') this.credentials = 'include';
    if (isNamedByStranger(logicalUrl, pyramid.url, location.origin)) this.credentials = 'omit';
  }

  async fetch(path: string, signal: AbortSignal): Promise<Blob | HTMLImageElement> {
    const url = tileUrl(this.#pyramid, path)!;
    const blob = this.#lacksCors
      ? undefined
      : ((await this.#fromWorker(path, url, signal)) ?? (await this.#fromServer(url, signal)));
    if (blob) return blob;
    const { allowsOpaque, crossOrigin, referrerPolicy } = this.#options;
    const mayTry = allowsOpaque && !crossOrigin && !url.startsWith(location.origin + '/');
    const image = mayTry ? await openImage(url, { signal, referrerPolicy }).catch(() => undefined) : undefined;
    if (!image) throw this.#failure(url);
    this.#lacksCors = true;
    return image;
  }

  /** Undefined where the page may do better by itself. */
  async #fromWorker(path: string, url: string, signal: AbortSignal): Promise<Blob | undefined> {
    if (!workerLink.isUp) return undefined;
    // The number keeps a cancellation from reaching a later request for the same tile.
    const requestUrl = withParameter(this.#logicalUrl, `${tileParameter(path)}&mri-try=${Math.random()}`);
    const response = await cancellable(requestUrl, this.#request(requestUrl, signal), signal);
    const header = response?.headers.get(REPORT_HEADER);
    if (!response || !header || response.status === UNREADABLE_STATUS) return undefined;
    if (!response.ok) throw this.#failure(url);
    const { variant, from } = JSON.parse(decodeURIComponent(header)) as Report;
    // After a deploy the worker has another picture's tiles.
    return variant.url === url ? this.#read(response, from) : undefined;
  }

  async #fromServer(url: string, signal: AbortSignal): Promise<Blob | undefined> {
    const response = await this.#request(url, signal);
    if (!response) return undefined;
    if (!response.ok) throw this.#failure(url);
    const blob = await this.#read(response, 'network');
    const credentials = this.credentials === 'include' ? 'include' : undefined;
    rememberShown({ url: tilesKey(this.#logicalUrl), variant: { url, width: 0, height: 0 }, credentials });
    return blob;
  }

  async #request(url: string, signal: AbortSignal): Promise<Response | undefined> {
    const referrerPolicy = this.#options.referrerPolicy as ReferrerPolicy;
    const init = { signal, referrerPolicy, credentials: this.credentials, headers: { accept: IMAGE_ACCEPT } };
    const response = await fetch(url, init).catch(() => undefined);
    signal.throwIfAborted();
    return response;
  }

  async #read(response: Response, from: Report['from']): Promise<Blob> {
    const blob = await response.blob();
    emit('tile', { url: this.#logicalUrl, bytes: blob.size, from } satisfies TileNews);
    return blob;
  }

  #failure(url: string): MriError {
    return new MriError('image-unavailable', `The tile ${url} did not load. Check its address and CORS headers.`);
  }
}
