import { PROBE_FILE } from '../../core/manifest/packs.js';
import { memo } from '../../core/helpers/memo.js';
import { askHost } from './ask-host.js';
import { hostMemory } from './host-memory.js';

/** A site may move to a better host under the same name. */
const REMEMBERED_MS = 7 * 24 * 60 * 60 * 1000;

/** How many byte ranges the host of one folder of packs serves at once: 0, 1 or many. */
class RangeLimit {
  /** On an earlier page. */
  readonly wasMetBefore: Promise<boolean>;
  /** The question goes to a tiny file, since a host that ignores ranges would answer it with a whole pack. */
  readonly #probe: string;
  #known: Promise<number | undefined>;
  #learning?: Promise<number>;

  constructor(probe: string) {
    this.#probe = probe;
    const record = hostMemory.read(probe).catch(() => undefined);
    this.wasMetBefore = record.then(Boolean);
    this.#known = record.then((host) => (host && Date.now() - host.learned < REMEMBERED_MS ? host.limit : undefined));
  }

  /** Never waits for the network. */
  known(): Promise<number | undefined> {
    return this.#known;
  }

  /** Asks the host, unless it is known or its `answer` is on its way. */
  learn(answer?: ReturnType<typeof askHost>): Promise<number> {
    return (this.#learning ??= this.#known.then((limit) => limit ?? this.#note(answer ?? askHost(this.#probe))));
  }

  /** The host has not done as it did before. */
  forget(): void {
    this.#known = Promise.resolve(undefined);
    this.#learning = undefined;
    this.#remember(0, 0);
  }

  async #note(answer: ReturnType<typeof askHost>): Promise<number> {
    const limit = await answer;
    // A failure says nothing of the host, and is not remembered.
    if (limit === undefined) return 0;
    this.#known = Promise.resolve(limit);
    this.#remember(limit, Date.now());
    return limit;
  }

  #remember(limit: number, learned: number): void {
    void Promise.allSettled([hostMemory.write(this.#probe, { limit, learned })]);
  }
}

const limits = new Map<string, RangeLimit>();

/** `url` is that of any file of the build's. */
export function rangeLimitOf(url: string): RangeLimit {
  const probe = new URL(PROBE_FILE, url).href;
  return memo(limits, probe, () => new RangeLimit(probe));
}
