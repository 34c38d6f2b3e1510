import { decodable } from '../../src/core/selection/decodable.js';
import { findImage, imageAt } from '../../src/core/manifest/find-image.js';
import type { Manifest, ManifestImage } from '../../src/core/manifest/manifest.js';
import { MriError } from '../../src/core/mri-error.js';
import { folderOf, nameIn } from '../../src/core/protocol/names.js';
import { parseManifest } from '../../src/core/manifest/parse-manifest.js';
import { cachePolicyOf, isRefusal } from '../../src/browser/net/cache-policy.js';
import { decodesAvif } from '../../src/browser/net/decodes-avif.js';
import { fetchManifest } from '../../src/browser/net/fetch-manifest.js';
import { InFlight } from '../../src/browser/net/in-flight.js';
import type { Caller } from '../caller.js';
import { markCookieless } from '../network/cookieless.js';
import { checkPublic, knownPolicy } from '../network/public-check.js';
import { keptInStep, type Bytes, type Database, type ManifestRecord } from '../storage/database.js';
import { chunksFor } from './chunks-for.js';
import { ShardStore } from './shard-store.js';

const MAX_MANIFESTS = 64;
/** A page greets the worker once its first images are on screen. This is the longest that revalidation waits for that. */
const GREETING_PATIENCE_MS = 1000;
/** A smaller manifest costs little to revalidate, and does not wait. */
const LARGE_BYTES = 65_536;

interface Known {
  readonly record: ManifestRecord;
  readonly folder: string;
  manifest?: Manifest;
  /** The number of the page for which it was last revalidated. */
  checkedFor?: number;
}

interface DeployListener {
  /** The logical URLs that have a variant stored. */
  inUse(): Promise<string[]>;
  /** A new manifest covers this one of them. */
  deployed(url: string, caller: Caller): Promise<void>;
}

/** It runs on every visit, and a callback for each byte takes several times as long. */
function sameBytes(a: Bytes, b: Bytes): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

const causeOf = (error: unknown): unknown => (error as Error).cause;

/** Serves manifests from storage, and revalidates them behind the page's back. */
export class ManifestStore {
  readonly #database: Database;
  readonly #keepsPrivate: boolean;
  readonly #listener: DeployListener;
  readonly #known = new Map<string, Known>();
  readonly #shards: ShardStore;
  readonly #updates: InFlight<void>;
  /** First downloads, which any lookup but a navigation's waits for. */
  readonly #learning = new Map<string, Promise<unknown>>();
  readonly #ready: () => Promise<void>;
  #hasReadStorage = false;

  constructor(database: Database, timeout: number, keepsPrivate: boolean, listener: DeployListener) {
    this.#database = database;
    this.#keepsPrivate = keepsPrivate;
    this.#listener = listener;
    this.#shards = new ShardStore(database);
    this.#updates = new InFlight(timeout);
    this.#ready = keptInStep(database, () => this.#reconcile());
    void this.#ready();
  }

  /** Answers with no wait, and so with `unknown` where the answer is in storage, on its way, or in one of `expected`. */
  lists(url: string, expected: readonly string[]): 'yes' | 'no' | 'unknown' {
    const covering = this.#covering(url);
    if (covering.some((known) => this.#read(known).get(nameIn(known.folder, url)!))) return 'yes';
    const isOpen =
      !this.#hasReadStorage ||
      covering.some((known) => this.#read(known).shards.length || this.#read(known).unlisted) ||
      [...this.#learning.keys(), ...expected].some((root) => !this.#known.has(root) && nameIn(folderOf(root), url));
    return isOpen ? 'unknown' : 'no';
  }

  /** Whether an image that is not found may be an entry that could not be read, and not a removed one. */
  hasBadEntriesOver(url: string): boolean {
    return this.#covering(url).some((known) => this.#read(known).problems.length > 0);
  }

  /** A manifest's bytes, for a page or the worker's options. Rejects if there is no copy that may be shown. */
  async learn(url: string, caller: Caller, fresh?: boolean): Promise<Bytes> {
    await this.#ready();
    const known = this.#known.get(url);
    if (!known) {
      const learning = this.#update(url, caller);
      this.#learning.set(url, learning);
      await learning.finally(() => this.#learning.delete(url));
      return this.#known.get(url)!.record.bytes;
    }
    known.record.used = Date.now();
    if (fresh) await this.#update(url, caller).catch(() => undefined);
    else this.#revalidate(known, caller);
    return (this.#known.get(url) ?? known).record.bytes;
  }

  /** The same for a page to read. A private one is revalidated first. With `keepPrivate` it is also given offline. */
  async serve(url: string, caller: Caller, fresh: boolean): Promise<Bytes> {
    await this.#ready();
    const known = this.#known.get(url);
    if (known && !known.record.isPrivate && !fresh && known.record.bytes.length > LARGE_BYTES) {
      known.record.used = Date.now();
      caller.background(this.#revalidateSoon(known, caller));
      return known.record.bytes;
    }
    if (!known?.record.isPrivate) return this.learn(url, caller, fresh);
    known.checkedFor = caller.pageNumber;
    await this.#update(url, caller).catch((error: unknown) => {
      if (!this.#keepsPrivate || !(causeOf(error) instanceof TypeError)) throw error;
    });
    return this.learn(url, caller);
  }

  /** The lazy modules that pages need for the known manifests, and for those of their shards that are in use. */
  async modulesNeeded(): Promise<string[]> {
    await this.#ready();
    await Promise.allSettled(this.#learning.values());
    const roots = [...this.#known.values()];
    const manifests = [...roots.map((known) => this.#read(known)), ...(await this.#shards.loaded())];
    const forProviders = roots.some(({ record }) => record.templates) ? ['read-written', 'provider-template'] : [];
    return [...manifests.flatMap(chunksFor), ...forProviders];
  }

  async forgetPrivate(): Promise<void> {
    await this.#ready();
    for (const known of [...this.#known.values()]) if (known.record.isPrivate) await this.#forget(known);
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
    await this.#ready();
    const root = this.#covering(url).find((known) => this.#read(known).shards.some((shard) => shard.url === url));
    if (!root) return undefined;
    return (await this.#shards.load(url, root.record.url)).bytes;
  }

  /** Rejects where a shard that might list the URL is out of reach. */
  async find(url: string, caller: Caller, fresh?: boolean): Promise<ManifestImage | undefined> {
    await this.#ready();
    const isNavigation = caller.request?.mode === 'navigate';
    for (const [root, learning] of this.#learning) {
      if (!isNavigation && nameIn(folderOf(root), url)) await learning.catch(() => undefined);
    }
    for (const known of this.#covering(url)) {
      const root = known.record.url;
      const findAfresh = async (): Promise<ManifestImage | undefined> => {
        await this.learn(root, caller, true);
        return this.#findIn(this.#known.get(root) ?? known, url);
      };
      this.#revalidate(known, caller);
      const image = await (fresh ? findAfresh() : this.#findIn(known, url).catch(findAfresh));
      if (image) return decodable(markCookieless(imageAt(image, url), url), decodesAvif);
    }
    return undefined;
  }

  /** Memory and storage each get what only the other has. */
  async #reconcile(): Promise<void> {
    const stored = await this.#database.use((connection) => connection.getAll('manifests'));
    for (const { record } of this.#known.values()) {
      if (!stored.some(({ url }) => url === record.url)) void this.#save(record);
    }
    for (const record of stored) {
      if (!this.#known.has(record.url)) this.#known.set(record.url, { record, folder: folderOf(record.url) });
    }
    this.#hasReadStorage = true;
  }

  /** The deepest folder first. Within one folder the latest named wins, since a site may rename its manifest. */
  #covering(url: string): Known[] {
    return [...this.#known.values()]
      .filter(({ folder }) => nameIn(folder, url))
      .sort((a, b) => b.folder.length - a.folder.length || b.record.used - a.record.used);
  }

  #read(known: Known): Manifest {
    const { bytes, url, templates } = known.record;
    return (known.manifest ??= parseManifest(bytes, url, (provider, source) => templates?.[`${provider} ${source}`]));
  }

  async #findIn(known: Known, url: string): Promise<ManifestImage | undefined> {
    return findImage(
      this.#read(known),
      nameIn(known.folder, url)!,
      async (shard) => (await this.#shards.load(shard, known.record.url)).manifest,
    );
  }

  #revalidate(known: Known, caller: Caller): void {
    if ((known.checkedFor ?? -1) >= caller.pageNumber) return;
    known.checkedFor = caller.pageNumber;
    caller.background(this.#update(known.record.url, caller));
  }

  /** Fetching, comparing and saving a large manifest would slow the page's first images down. */
  async #revalidateSoon(known: Known, caller: Caller): Promise<void> {
    await new Promise((resolve) => setTimeout(resolve, GREETING_PATIENCE_MS));
    if (this.#known.get(known.record.url) === known) this.#revalidate(known, caller);
  }

  /** Rejects, leaving the last good manifest in use, unless the new one and the shards in use can all be read. */
  #update(url: string, caller: Caller): Promise<void> {
    // The answer that another page is waiting for may be another user's.
    const key = this.#known.get(url)?.record.isPrivate ? `${caller.pageNumber} ${url}` : url;
    return this.#updates.run(key, async ({ isRetry }) => {
      const [bytes, response] = await this.#fetch(url, isRetry);
      const isPrivate = await this.#isPrivate(url, bytes, response);
      const old = this.#known.get(url);
      const policy = { isPrivate, isChecked: !isPrivate };
      if (old && sameBytes(old.record.bytes, bytes)) return this.#save(Object.assign(old.record, policy));

      const folder = folderOf(url);
      const next: Known = {
        record: { ...old?.record, url, bytes, used: Date.now(), ...policy },
        folder,
        checkedFor: caller.pageNumber,
      };
      const { problems, shards } = this.#read(next);
      // An entry that waits for a page to supply its CDN template is not a bad one.
      const isEmpty = ({ names, unlisted }: Manifest): boolean => !names().length && !unlisted;
      if (problems.length && isEmpty(parseManifest(bytes, url, (_provider, source) => source + '?{width}'))) {
        throw new MriError('manifest-invalid', `${url} has no readable entry.`);
      }
      const inUse = (await this.#listener.inUse()).filter((each) => nameIn(folder, each));
      await Promise.all(inUse.map((each) => this.#findIn(next, each)));

      this.#known.set(url, next);
      await this.#save(next.record);
      if (!old) return this.#forgetOldest();
      for (const each of inUse) caller.background(this.#listener.deployed(each, caller));
      await this.#shards.drop(this.#read(old).shards.filter((shard) => !shards.some((kept) => kept.url === shard.url)));
    });
  }

  /** Rejects if the server fails to say, and there is a good copy to go on with. */
  async #isPrivate(url: string, body: Bytes, response: Response): Promise<boolean> {
    const policy = knownPolicy(url, response);
    const old = this.#known.get(url)?.record;
    if (policy ?? (old?.isChecked && sameBytes(old.bytes, body))) return policy === 'private';
    const { headers, redirected } = response;
    const verdict = await checkPublic({ url, finalUrl: redirected ? response.url : undefined, headers, body });
    if (verdict === 'unknown' && old && !old.isPrivate) {
      throw new MriError('manifest-unavailable', `${url} is failing.`);
    }
    return verdict !== 'same';
  }

  /** A refusal removes a private copy. A public one stays: a deploy may be half done, and every image hangs on it. */
  async #fetch(url: string, isRetry: boolean): Promise<[Bytes, Response]> {
    try {
      return await fetchManifest(url, { cache: isRetry ? 'no-store' : 'no-cache' });
    } catch (error) {
      const known = this.#known.get(url);
      if (known?.record.isPrivate && isRefusal(causeOf(error))) await this.#forget(known);
      if (known || !(causeOf(error) instanceof TypeError)) throw error;
      // An app's update may first start with no network, and its new manifest is then only in its precache.
      const copy = await caches.match(url, { ignoreSearch: true, ignoreVary: true }).catch(() => undefined);
      if (!copy || cachePolicyOf(copy.headers) === 'private') throw error;
      return [new Uint8Array(await copy.arrayBuffer()), new Response(null, { headers: { 'cache-control': 'public' } })];
    }
  }

  async #save(record: ManifestRecord): Promise<void> {
    await Promise.allSettled([this.#database.use((connection) => connection.put('manifests', record, record.url))]);
  }

  async #forget(known: Known): Promise<void> {
    const { url } = known.record;
    this.#known.delete(url);
    await Promise.allSettled([this.#database.use((connection) => connection.delete('manifests', url))]);
    await this.#shards.drop(this.#read(known).shards);
  }

  async #forgetOldest(): Promise<void> {
    const latestFirst = [...this.#known.values()].sort((a, b) => b.record.used - a.record.used);
    for (const known of latestFirst.slice(MAX_MANIFESTS)) await this.#forget(known);
  }
}
