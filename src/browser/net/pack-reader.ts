import type { Variant } from '../../core/manifest/manifest.js';
import { packOf } from '../../core/manifest/packs.js';
import { memo } from '../../core/helpers/memo.js';
import { fetchRanges, type Part, type Range } from './fetch-ranges.js';
import { headStart, MAX_SINGLES, MIN_BATCH } from '../../core/head-start.js';
import { rangeLimitOf } from './range-limit.js';

export type PackedFile = Omit<Part, 'start'>;

const QUEUE_MS = 10;

/** Reads the files of one pack, asking for no byte that is not theirs. */
async function readPack(url: string, files: Range[]): Promise<Part[]> {
  const host = rangeLimitOf(url);
  const limit = await host.learn();
  const ranges: Range[] = [];
  for (const [first, last] of files.sort((a, b) => a[0] - b[0])) {
    const previous = ranges.at(-1);
    if (previous && previous[1] + 1 >= first) previous[1] = last;
    else ranges.push([first, last]);
  }
  async function read(some: Range[]): Promise<Part[]> {
    const parts = await fetchRanges(url, some);
    if (!parts.length) host.forget();
    return parts;
  }
  const requests: Promise<Part[]>[] = [];
  while (limit && ranges.length) requests.push(read(ranges.splice(0, limit)).catch(() => []));
  return (await Promise.all(requests)).flat();
}

const asSvg = (head: string, shapes: Uint8Array): Part['body'] =>
  new TextEncoder().encode(`${head}${new TextDecoder().decode(shapes)}</svg>`);

function readFromPacks(variants: Variant[]): Promise<PackedFile | undefined>[] {
  const places = variants.map((variant) => {
    const { url, head, offset } = packOf(variant)!;
    return { url, head, first: offset, last: offset + variant.bytes! - 1 };
  });
  const byPack = new Map<string, Range[]>();
  for (const { url, first, last } of places) memo(byPack, url, () => []).push([first, last]);
  const packs = new Map([...byPack].map(([url, files]) => [url, readPack(url, files)]));
  return places.map(async ({ url, head, first, last }) => {
    const part = (await packs.get(url)!).find(({ start, body }) => start <= first && last < start + body.length);
    if (!part) return undefined;
    const body = part.body.slice(first - part.start, last + 1 - part.start);
    return { body: head ? asSvg(head, body) : body, policy: part.policy };
  });
}

/**
 * The bytes of packed variants, from as few requests as the host allows. Undefined where one must be fetched singly, as
 * the first are while the host has yet to say what it can do.
 */
export async function readPacked(variants: Variant[]): Promise<(Promise<PackedFile | undefined> | undefined)[]> {
  if (new Set(variants.map(({ url }) => url)).size < MIN_BATCH) return [];
  const hosts = [...new Set(variants.map((variant) => packOf(variant)!.url))].map(rangeLimitOf);
  const learned = Promise.all(hosts.map((host) => host.learn()));
  // A wall's host was asked before the layout. An answer that came during it is still in the task queue.
  if (variants.length > MAX_SINGLES) {
    await Promise.race([learned, new Promise((resolve) => setTimeout(resolve, QUEUE_MS))]);
  }
  const limits = await Promise.all(hosts.map((host) => host.known()));
  const singles = limits.includes(undefined) ? headStart(variants.length) : 0;
  return [...Array<undefined>(singles), ...readFromPacks(variants.slice(singles))];
}
