import { memo } from '../../core/helpers/memo.js';
import { inBrowserColours, type SourceFile } from '../build/read/source-file.js';
import { placeholderOf, PLACEHOLDER_SIDE } from '../encode/encode-ladder.js';
import type { Encoded } from '../encode/encoders.js';
import { decode, type StepSize } from '../encode/pixels.js';
import { keyOf, RECIPE_VERSION, stepKey, type Accepted } from '../encode/recipes.js';
import { isDamaged, isOfMachine, logFailure } from './failures.js';
import { isSlow, Lanes } from './lanes.js';
import { makeVariant, plainFile } from './make-variant.js';
import { memoryToMake } from './memory.js';
import { makePreset, type Preset } from './presets.js';
import { notAnImage, notNow, Refusal, tooBusy } from './refusal.js';
import { Remembered } from './remembered.js';
import type { Body, Store } from './store.js';
import type { Upload } from './uploads.js';

/** One file that can be made from a picture. With no size and no preset, it is the original without its metadata. */
export interface Choice {
  /** It changes whenever the bytes would. */
  readonly key: string;
  readonly size?: StepSize;
  readonly preset?: Required<Preset>;
  readonly accepted: Accepted;
}

export interface Wanted extends Choice {
  readonly upload: Upload;
}

interface Job {
  readonly result: Promise<Encoded>;
  readonly cancel: AbortController;
  clients: number;
}

const SAMPLE = { width: PLACEHOLDER_SIDE, height: PLACEHOLDER_SIDE };

/** Makes each variant when it is first asked for, once, however many ask. */
export class Variants {
  readonly #store: Store;
  readonly #quality: number | undefined;
  readonly #maxQueue: number;
  readonly #lanes = new Lanes();
  readonly #jobs = new Map<string, Job>();
  readonly #placeholders: Remembered<{ color?: string }>;
  /** Only decoding shows that a file is damaged inside, and once is enough. */
  readonly #damaged = new WeakSet<Upload['facts']>();

  constructor(store: Store, quality: number | undefined, maxQueue: number) {
    this.#store = store;
    this.#quality = quality;
    this.#maxQueue = maxQueue;
    this.#placeholders = new Remembered(store, 'placeholder 1');
  }

  choice(facts: Upload['facts'], { size, preset, accepted }: Omit<Choice, 'key'>): Choice {
    const key = preset
      ? keyOf([RECIPE_VERSION, facts.digest, preset, this.#quality])
      : stepKey(facts, size, accepted, this.#quality);
    return { key, size, preset, accepted };
  }

  /** `onLeave` is given what to call if the client leaves. It rejects with a `Refusal`. */
  async get(wanted: Wanted, onLeave: (leave: () => void) => void): Promise<Body> {
    const { key } = wanted;
    const cached = this.#jobs.has(key) ? undefined : await this.#store.get(key);
    if (cached) return cached;
    const job = memo(this.#jobs, key, () => this.#start(wanted));
    job.clients++;
    onLeave(() => {
      if (!--job.clients) job.cancel.abort(tooBusy());
    });
    const { format, data } = await job.result;
    return { format, data, bytes: data.length };
  }

  /** The picture's main colour, if it is opaque. It decodes the file, and so rejects for one that is damaged inside. */
  async placeholder(upload: Upload): Promise<string | undefined> {
    const { digest, format, isOnlyForBrowsers } = upload.facts;
    if (format === 'svg' || isOnlyForBrowsers) return undefined;
    const sample = async (file: SourceFile): Promise<{ color?: string }> => ({
      color: await placeholderOf(await decode({ ...(await inBrowserColours(file)), frames: 1 }, SAMPLE), 'color'),
    });
    // A page may ask for any number at once, and has no way to ask again.
    return (await this.#placeholders.get(digest, () => this.#queue(upload, SAMPLE, Infinity, sample))).color;
  }

  #start({ key, upload, size, preset, accepted }: Wanted): Job {
    const cancel = new AbortController();
    const make = async (file: SourceFile): Promise<Encoded> => {
      if (preset) return makePreset(await inBrowserColours(file), preset, this.#quality);
      return size ? makeVariant(await inBrowserColours(file), size, accepted, this.#quality) : plainFile(file);
    };
    const result = this.#queue(upload, preset ?? size, this.#maxQueue, make, cancel.signal)
      .then(async (made) => {
        await this.#store.put(key, made);
        return made;
      })
      .finally(() => this.#jobs.delete(key));
    return { result, cancel, clients: 0 };
  }

  async #queue<T>(
    { facts, path, read }: Upload,
    size: StepSize | undefined,
    maxQueue: number,
    work: (file: SourceFile) => Promise<T>,
    signal?: AbortSignal,
  ): Promise<T> {
    if (this.#damaged.has(facts)) throw notAnImage();
    const bytes = memoryToMake(facts, size);
    const lane = this.#lanes.laneFor(bytes, isSlow(facts));
    if (lane.waiting >= maxQueue) throw tooBusy();
    const attempt = async (): Promise<T> => {
      const held = await read();
      const file = { ...facts, path, read: (): Buffer => held };
      try {
        return await work(file);
      } catch (error) {
        if (error instanceof Refusal) throw error;
        logFailure(`Encoding ${JSON.stringify(path)}`, error);
        if (isOfMachine(error) || !(await isDamaged(file))) throw notNow();
        this.#damaged.add(facts);
        throw notAnImage();
      }
    };
    return lane.run(bytes, attempt, signal);
  }
}
