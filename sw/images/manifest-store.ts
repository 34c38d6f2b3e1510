import { decodable } from '../../src/core/decodable.js';
import { findImage, withQuery } from '../../src/core/find-image.js';
import type { Manifest, ManifestImage } from '../../src/core/manifest.js';
import { memo } from '../../src/core/memo.js';
import { MriError } from '../../src/core/mri-error.js';
import { folderOf, nameIn } from '../../src/core/names.js';
import { parseManifest } from '../../src/core/parse-manifest.js';
import { decodesAvif } from '../../src/net/decodes-avif.js';
import { fetchManifest } from '../../src/net/fetch-manifest.js';
import type { Caller } from '../caller.js';
import { InFlight } from '../network/in-flight.js';
import type { Bytes, Database, ManifestRecord } from '../storage/database.js';

const MAX_MANIFESTS = 64;

interface Known {
  readonly record: ManifestRecord;
  readonly folder: string;
  manifest?: Manifest;
  /** The page for which it was last revalidated. */
  checkedFor?: string;
}

export interface DeployListener {
  /** The logical URLs that have a variant stored. */
  inUse(): Promise<string[]>;
  deployed(urls: string[], isComplete: boolean, caller: Caller): Promise<void>;
}

const parse = ({ bytes, url, templates }: ManifestRecord): Manifest =>
  parseManifest(bytes, url, (provider, source) => templates?.[`${provider} ${source}`]);

const sameBytes = (a: Bytes, b: Bytes): boolean => a.length === b.length && a.every((byte, i) => byte === b[i]);

/** Serves manifests from storage, and revalidates them behind the page's back. */
export class ManifestStore {
  readonly #database: Database;
  readonly #listener: DeployListener;
  readonly #known = new Map<string, Known>();
  readonly #shards = new Map<string, Promise<{ bytes: Bytes; manifest: Manifest }>>();
  readonly #updates: InFlight<void>;
  /** First downloads, which a lookup must wait for. */
  readonly #learning = new Map<string, Promise<unknown>>();
  readonly #ready: Promise<unknown>;

  constructor(database: Database, listener: DeployListener, timeout: number) {
    this.#database = database;
    this.#listener = listener;
    this.#updates = new InFlight(timeout);
    this.#ready = database.use(async (connection) => {
      for (const record of await connection.getAll('manifests')) {
        this.#known.set(record.url, { record, folder: folderOf(record.url) });
      }
    });
    // What is in memory is written again with the next revalidation.
    database.addEventListener('wiped', () => this.#shards.clear());
  }

  /** A manifest's bytes, for a page or the worker's options. Rejects if there is no good copy. */
  async learn(url: string, caller: Caller, fresh?: boolean): Promise<Bytes> {
    await this.#ready;
    const known = this.#known.get(url);
    if (!known) {
      const learning = this.#update(url, caller);
      this.#learning.set(url, learning);
      await learning.finally(() => this.#learning.delete(url));
    } else {
      known.record.used = Date.now();
      if (fresh) await this.#update(url, caller).catch(() => undefined);
      else this.#revalidate(known, caller);
      // The page is about to ask for images, so the manifest is parsed while the page is busy with its own copy.
      setTimeout(() => this.#read(known));
    }
    return this.#known.get(url)!.record.bytes;
  }

  async setTemplates(url: string, templates: Record<string, string>): Promise<void> {
    const known = this.#known.get(url);
    if (!known) return;
    known.record.templates = templates;
    known.manifest = undefined;
    await this.#save(known.record);
  }

  /** Undefined for a URL that no known manifest lists as a shard. */
  async shard(url: string): Promise<Bytes | undefined> {
    await this.#ready;
    const root = this.#covering(url).find((known) => this.#read(known).shards.some((shard) => shard.url === url));
    return root && (await this.#loadShard(url, root.record.url)).bytes;
  }

  /** Rejects where a shard that might list the URL is out of reach. */
  async find(url: string, caller: Caller, fresh?: boolean): Promise<ManifestImage | undefined> {
    await this.#ready;
    for (const [root, learning] of this.#learning) {
      if (nameIn(folderOf(root), url)) await learning.catch(() => undefined);
    }
    for (const known of this.#covering(url)) {
      const root = known.record.url;
      const findAfresh = async (): Promise<ManifestImage | undefined> => {
        await this.learn(root, caller, true);
        return this.#findIn(this.#known.get(root)!, url);
      };
      this.#revalidate(known, caller);
      const image = await (fresh ? findAfresh() : this.#findIn(known, url).catch(findAfresh));
      if (image) return decodable(withQuery(image, url), decodesAvif);
    }
    return undefined;
  }

  /** The deepest folder first. Within one folder the latest named wins, since a site may rename its manifest. */
  #covering(url: string): Known[] {
    return [...this.#known.values()]
      .filter(({ folder }) => nameIn(folder, url))
      .sort((a, b) => b.folder.length - a.folder.length || b.record.used - a.record.used);
  }

  #read(known: Known): Manifest {
    return (known.manifest ??= parse(known.record));
  }

  #findIn(known: Known, url: string): Promise<ManifestImage | undefined> {
    return findImage(
      this.#read(known),
      nameIn(known.folder, url)!,
      async (shard) => (await this.#loadShard(shard, known.record.url)).manifest,
    );
  }

  #loadShard(url: string, root: string): Promise<{ bytes: Bytes; manifest: Manifest }> {
    return memo(this.#shards, url, async () => {
      try {
        const stored = await this.#database.use((connection) => connection.get('shards', url));
        const bytes = stored ?? (await fetchManifest(url))[0];
        const manifest = parseManifest(bytes, root);
        if (!stored) await this.#database.use((connection) => connection.put('shards', bytes, url));
        return { bytes, manifest };
      } catch (error) {
        this.#shards.delete(url);
        throw error;
      }
    });
  }

  #revalidate(known: Known, caller: Caller): void {
    if (known.checkedFor === caller.clientId) return;
    known.checkedFor = caller.clientId;
    caller.background(this.#update(known.record.url, caller));
  }

  /** Rejects, leaving the last good manifest in use, unless the new one and the shards in use can all be read. */
  #update(url: string, caller: Caller): Promise<void> {
    return this.#updates.run(url, async (isRetry) => {
      const [bytes] = await fetchManifest(url, { cache: isRetry ? 'no-store' : 'no-cache' });
      const old = this.#known.get(url);
      if (old && sameBytes(old.record.bytes, bytes)) return this.#save(old.record);

      const folder = folderOf(url);
      const next: Known = {
        record: { ...old?.record, url, bytes, used: Date.now() },
        folder,
        checkedFor: caller.clientId,
      };
      const { problems, shards, names } = this.#read(next);
      // An entry that waits for a page to supply its CDN template is not a bad one.
      if (problems.length && !names().length && !parseManifest(bytes, url, () => '{width}').names().length) {
        throw new MriError('manifest-invalid', `${url} has no readable entry.`);
      }
      const inUse = (await this.#listener.inUse()).filter((each) => nameIn(folder, each));
      await Promise.all(inUse.map((each) => this.#findIn(next, each)));

      this.#known.set(url, next);
      await this.#save(next.record);
      if (!old) return this.#forgetOldest();
      caller.background(this.#listener.deployed(inUse, !problems.length, caller));
      await this.#dropShards(this.#read(old).shards.filter((shard) => !shards.some((kept) => kept.url === shard.url)));
    });
  }

  async #save(record: ManifestRecord): Promise<void> {
    await this.#database.use((connection) => connection.put('manifests', record, record.url));
  }

  async #dropShards(shards: Manifest['shards']): Promise<void> {
    for (const { url } of shards) this.#shards.delete(url);
    await this.#database.use((connection) => Promise.all(shards.map(({ url }) => connection.delete('shards', url))));
  }

  async #forgetOldest(): Promise<void> {
    for (const known of [...this.#known.values()].sort((a, b) => b.record.used - a.record.used).slice(MAX_MANIFESTS)) {
      this.#known.delete(known.record.url);
      await this.#database.use((connection) => connection.delete('manifests', known.record.url));
      await this.#dropShards(this.#read(known).shards);
    }
  }
}
