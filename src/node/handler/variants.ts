import { availableParallelism } from 'node:os';
import { digestOf } from '../store/digest.js';
import { EncodeQueue, memoryToEncode } from '../encode/encode-queue.js';
import type { Encoded } from '../encode/encoders.js';
import { stepKey, type Accepted } from '../encode/recipes.js';
import { LARGEST_ICON, longSide } from '../build/group/member.js';
import { inBrowserColours, type SourceFile } from '../build/read/source-file.js';
import type { PictureCache } from '../store/picture-cache.js';
import { memo } from '../../core/helpers/memo.js';
import { area, type Size } from '../../core/helpers/size.js';
import { UNLISTED_WIDTHS } from '../../core/manifest/unlisted.js';
import { ladder } from '../../core/selection/ladder.js';
import { cachedBody, type Body } from './cached-body.js';
import { isDamaged, isOfMachine, logFailure } from './failures.js';
import { makeVariant, plainFile } from './make-variant.js';
import { notAnImage, notNow, Refusal, tooBusy } from './refusal.js';

/** One file that can be made from a picture. With no size, it is the original without its metadata. */
export interface Wanted {
  readonly file: SourceFile;
  readonly size?: Size;
  readonly accepted: Accepted;
}

interface Job {
  readonly result: Promise<Encoded>;
  readonly cancel: AbortController;
  clients: number;
}

/** Encoding more would pass the memory budget, even alone. */
const MAX_STEP_AREA = 24_000_000;
/** What a decoded master takes for each pixel, while it is resized. */
const DECODED_BYTES = 8;
/** Node has four threads unless it is told otherwise, and the app needs one for its own files and lookups. */
const SLOTS = Math.max(1, Math.min(availableParallelism(), Number(process.env.UV_THREADPOOL_SIZE ?? 4) - 1));

function findSizes(file: SourceFile): Size[] {
  const hasOneSize = file.format === 'svg' || file.isOnlyForBrowsers || longSide(file) <= LARGEST_ICON;
  if (hasOneSize || (file.frames > 1 && ['png', 'avif'].includes(file.format))) return [];
  const steps = ladder(file);
  const largest = steps.find(({ width }) => width >= UNLISTED_WIDTHS.at(-1)!) ?? file;
  return steps.filter((size) => size.width <= largest.width && area(size) <= MAX_STEP_AREA);
}

const knownSizes = new WeakMap<SourceFile, Size[]>();

/** The sizes in which a picture is served, smallest first. One that is only ever served as it is has none. */
export const sizesOf = (file: SourceFile): Size[] => memo(knownSizes, file, () => findSizes(file));

/** Makes each variant when it is first asked for, once, however many ask. */
export class Variants {
  readonly #cache: PictureCache;
  readonly #quality: number | undefined;
  readonly #maxQueue: number;
  readonly #queue = new EncodeQueue(SLOTS);
  readonly #jobs = new Map<string, Job>();
  readonly #keys = new WeakMap<Wanted, string>();
  /** Only decoding shows that a file is damaged inside, and once is enough. */
  readonly #damaged = new WeakSet<SourceFile>();

  constructor(cache: PictureCache, quality: number | undefined, maxQueue: number) {
    this.#cache = cache;
    this.#quality = quality;
    this.#maxQueue = maxQueue;
  }

  /** It changes whenever the bytes would. */
  keyOf(wanted: Wanted): string {
    const { file, size, accepted } = wanted;
    return memo(this.#keys, wanted, () => stepKey(file, size?.width, accepted, this.#quality));
  }

  /** `onLeave` is given what to call if the client leaves. It rejects with a `Refusal`. */
  async get(wanted: Wanted, onLeave: (leave: () => void) => void): Promise<Body> {
    const key = this.keyOf(wanted);
    const cached = cachedBody(this.#cache, key);
    if (cached) return cached;
    if (this.#damaged.has(wanted.file)) throw notAnImage();
    if (!this.#jobs.has(key) && this.#queue.waiting >= this.#maxQueue) throw tooBusy();
    const job = memo(this.#jobs, key, () => this.#start(key, wanted));
    job.clients++;
    onLeave(() => {
      if (!--job.clients) job.cancel.abort(tooBusy());
    });
    const { format, data } = await job.result;
    return { format, data, bytes: data.length };
  }

  #start(key: string, wanted: Wanted): Job {
    const { file, size } = wanted;
    const cancel = new AbortController();
    const bytes = area(file) * DECODED_BYTES + (size ? memoryToEncode({ ...size, frames: file.frames }) : 0);
    const work = async (): Promise<Encoded> => {
      const made = await this.#make(wanted);
      this.#cache.put(key, made);
      return made;
    };
    const result = this.#queue.run(bytes, work, cancel.signal).finally(() => this.#jobs.delete(key));
    return { result, cancel, clients: 0 };
  }

  async #make({ file, size, accepted }: Wanted): Promise<Encoded> {
    try {
      // The file may have been replaced while the request waited, and the new one must not be stored as the old.
      const bytes = file.read();
      if (digestOf(bytes) !== file.digest) throw tooBusy();
      const held = { ...file, read: (): Buffer => bytes };
      if (!size) return await plainFile(held);
      return await makeVariant(await inBrowserColours(held), size, accepted, this.#quality);
    } catch (error) {
      if (error instanceof Refusal) throw error;
      logFailure(`Encoding ${JSON.stringify(file.path)}`, error);
      if (isOfMachine(error) || !(await isDamaged(file))) throw notNow();
      this.#damaged.add(file);
      throw notAnImage();
    }
  }
}
