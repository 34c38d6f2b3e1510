import { imageType } from '../../../core/protocol/image-type.js';
import type { Variant } from '../../../core/manifest/manifest.js';
import { packOf } from '../../../core/manifest/packs.js';
import type { Inline } from '../../../core/protocol/protocol.js';
import { MIN_BATCH } from '../../../core/head-start.js';
import { batch } from '../../../core/helpers/batch.js';
import { memo } from '../../../core/helpers/memo.js';
import { usePackDatabase } from '../../net/pack-database.js';
import { readPacked, type PackedFile } from '../../net/pack-reader.js';
import { rangeLimitOf } from '../../net/range-limit.js';
import { afterPaint } from '../page/after-paint.js';
import { page } from '../page/page.js';
import { allowsDataUrls } from '../sources/allows-data-urls.js';
import type { LoadOptions, Picture, WantedFile } from '../sources/source.js';
import { rememberShown } from '../worker/shown.js';
import { workerLink } from '../worker/worker-link.js';
import { fetchSingly, type Reading } from './fetch-singly.js';
import { openInline, toInline } from './open-inline.js';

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
  for (const [i, variant] of variants.entries()) {
    const file = files[i];
    if (file?.policy === 'public' && imageType(file.body)) {
      memo(packs, packOf(variant)!.url, () => new Map()).set(variant.url, file.body);
    }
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

/** Asks the host of a built file what it can do, while the page is still being laid out. It may have been asked already. */
export function prepareFor(variant: Variant, answer?: Promise<number | undefined>): void {
  const pack = packOf(variant);
  if (pack) void rangeLimitOf(pack.url).learn(answer);
}

/** Each variant's bytes: as kept from an earlier visit, else from its pack, else by itself. */
async function readAll(variants: Variant[]): Promise<Map<string, Reading>> {
  const kept = await keptOf([...new Set(variants.map((variant) => packOf(variant)!.url))]);
  const missing = variants.filter(({ url }) => !kept.has(url));
  const packed = await readPacked(missing);
  async function read(url: string, i: number): Reading {
    const file = await packed[i];
    return file ? { ...file, from: 'pack' } : fetchSingly(url);
  }
  const readings = new Map(missing.map(({ url }, i) => [url, read(url, i)]));
  void keepPublic(missing, readings.values());
  const fromStore = async (url: string): Reading => ({ body: kept.get(url)!, policy: 'public', from: 'cache' });
  return new Map(variants.map(({ url }) => [url, readings.get(url) ?? fromStore(url)]));
}

const fetchTogether = batch<WantedFile, Inline | undefined>(async (files) => {
  if (files.length < MIN_BATCH || !(await allowsDataUrls())) return [];
  const readings = await readAll([...new Map(files.map(({ variant }) => [variant.url, variant])).values()]);
  return files.map(async ({ url, variant }) => {
    const file = await readings.get(variant.url);
    if (!file) return undefined;
    rememberShown({ url, variant, body: file.body, policy: file.policy });
    return toInline(variant, file.body, file.from);
  });
});

/** A small file of a build's, with no worker. Undefined where it has to be fetched by itself. Rejects if the server has none. */
export const fromPacks = async (file: WantedFile, options: LoadOptions): Promise<Picture | undefined> =>
  packOf(file.variant) && openInline(file, options, () => fetchTogether(file));
