import { imageType } from '../../../core/protocol/image-type.js';
import type { Variant } from '../../../core/manifest/manifest.js';
import { memo } from '../../../core/helpers/memo.js';
import { usePackDatabase } from '../../net/pack-database.js';
import { readPacked, type PackedFile } from '../../net/pack-reader.js';
import { rangeLimitOf } from '../../net/range-limit.js';
import { afterPaint } from '../page/after-paint.js';
import { page } from '../page/page.js';
import { workerLink } from '../worker/worker-link.js';
import { fetchSingly, type Reading } from './fetch-singly.js';

type Files = Map<string, PackedFile['body']>;

/** A pack holds at most 1 MiB. */
const MAX_KEPT_PACKS = 16;

/** No HTTP cache keeps several ranges of a file, so the page does, for a next visit with no worker. */
async function keep(packUrl: string, files: Files): Promise<void> {
  // A worker that takes the files over keeps them in the page's place.
  if (workerLink.storageWorker) return;
  const drop = (): Promise<void> => usePackDatabase((connection) => connection.delete('packs', packUrl));
  page.events.addEventListener('kept', () => void drop(), { once: true });
  await usePackDatabase(async (connection) => {
    const { store, done } = connection.transaction('packs', 'readwrite', { durability: 'relaxed' });
    async function write(): Promise<void> {
      const before = (await store.get(packUrl))?.files ?? [];
      await store.put({ files: new Map([...before, ...files]), written: Date.now() }, packUrl);
      const oldestFirst = await store.index('written').getAllKeys();
      for (const url of oldestFirst.slice(0, -MAX_KEPT_PACKS)) await store.delete(url);
    }
    await Promise.all([write(), done]);
  });
}

async function keepPublic(variants: Variant[], readings: Iterable<Reading>): Promise<void> {
  const files = await Promise.all([...readings].map((reading) => reading.catch(() => undefined)));
  await afterPaint();
  const packs = new Map<string, Files>();
  for (const [i, { url, pack }] of variants.entries()) {
    const file = files[i];
    if (file?.policy === 'public' && imageType(file.body)) memo(packs, pack!.url, () => new Map()).set(url, file.body);
  }
  for (const [url, ofPack] of packs) void keep(url, ofPack);
}

async function keptOf(packUrls: string[]): Promise<Files> {
  const metBefore = await Promise.all(packUrls.map((url) => rangeLimitOf(url).wasMetBefore));
  if (!metBefore.includes(true)) return new Map();
  const records = await usePackDatabase((connection) =>
    Promise.all(packUrls.map((url) => connection.get('packs', url))),
  );
  return new Map(records?.flatMap((record) => [...(record?.files ?? [])]));
}

/** Asks the host of a built file what it can do, while the page is still being laid out. */
export function prepareFor(url: string): void {
  void rangeLimitOf(url).learn();
}

/** Each variant's bytes: as kept from an earlier visit, else from its pack, else by itself. */
export async function fromPacks(variants: Variant[]): Promise<Reading[]> {
  const kept = await keptOf([...new Set(variants.map(({ pack }) => pack!.url))]);
  const missing = variants.filter(({ url }) => !kept.has(url));
  const packed = await readPacked(missing);
  async function read(url: string, i: number): Reading {
    const file = await packed[i];
    return file ? { ...file, from: 'pack' } : fetchSingly(url);
  }
  const readings = new Map(missing.map(({ url }, i) => [url, read(url, i)]));
  void keepPublic(missing, readings.values());
  return variants.map(
    async ({ url }): Reading => readings.get(url) ?? { body: kept.get(url)!, policy: 'public', from: 'cache' },
  );
}
