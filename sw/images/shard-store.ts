import type { Manifest } from '../../src/core/manifest/manifest.js';
import { memo } from '../../src/core/helpers/memo.js';
import { parseBuiltManifest } from '../../src/core/manifest/parse-manifest.js';
import { fetchManifest } from '../../src/browser/net/fetch-manifest.js';
import type { Bytes, Database } from '../storage/database.js';

interface Shard {
  readonly bytes: Bytes;
  readonly manifest: Manifest;
}

/** The parts of large manifests. Their URLs are hashed, so a stored one is never asked about again. */
export class ShardStore {
  readonly #database: Database;
  readonly #shards = new Map<string, Promise<Shard>>();

  constructor(database: Database) {
    this.#database = database;
    // They may have been wiped, and are stored again only as they are loaded.
    database.addEventListener('reset', () => this.#shards.clear());
  }

  /** `root` is the URL of the manifest that lists it. */
  load(url: string, root: string): Promise<Shard> {
    return memo(this.#shards, url, () =>
      this.#readOrFetch(url, root).catch((error: unknown) => {
        this.#shards.delete(url);
        throw error;
      }),
    );
  }

  async loaded(): Promise<Manifest[]> {
    const outcomes = await Promise.allSettled(this.#shards.values());
    return outcomes.flatMap((each) => (each.status === 'fulfilled' ? each.value.manifest : []));
  }

  async drop(shards: Manifest['shards']): Promise<void> {
    for (const { url } of shards) this.#shards.delete(url);
    await Promise.allSettled([
      this.#database.use((connection) => Promise.all(shards.map(({ url }) => connection.delete('shards', url)))),
    ]);
  }

  async #readOrFetch(url: string, root: string): Promise<Shard> {
    const stored = await this.#database.use((connection) => connection.get('shards', url)).catch(() => undefined);
    const bytes = stored ?? (await fetchManifest(url))[0];
    const manifest = parseBuiltManifest(bytes, root);
    if (!stored) await Promise.allSettled([this.#database.use((connection) => connection.put('shards', bytes, url))]);
    return { bytes, manifest };
  }
}
