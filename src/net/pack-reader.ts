import { PROBE_FILE } from '../core/built-form.js';
import type { Variant } from '../core/manifest.js';
import { memo } from '../core/memo.js';
import type { CachePolicy } from '../core/protocol.js';
import { cachePolicyOf } from './cache-policy.js';

type Bytes = Uint8Array<ArrayBuffer>;
type Range = [first: number, last: number];

export interface PackedFile {
  readonly body: Bytes;
  readonly policy: CachePolicy;
}

interface Part extends PackedFile {
  readonly start: number;
}

/** Fewer files than this are fetched singly, which HTTP caches handle best. */
export const MIN_BATCH = 4;
/** Apache allows 200 ranges, and proxies limit a header's length. */
const MAX_RANGES = 100;
const PATIENCE_MS = 15_000;

/** Rejects, without reading the body, unless the host answers with ranges. */
async function fetchRanges(url: string, ranges: Range[]): Promise<Part[]> {
  const response = await fetch(url, {
    headers: { range: 'bytes=' + ranges.map((range) => range.join('-')).join() },
    // HTTP caches lock a URL while one range of it is on its way, which would run these one after another.
    cache: 'no-store',
    signal: AbortSignal.timeout(PATIENCE_MS),
  });
  if (response.status !== 206) {
    await response.body?.cancel();
    throw new Error(`${url}: ${response.status}`);
  }
  const body = new Uint8Array(await response.arrayBuffer());
  const policy = cachePolicyOf(response.headers);
  if (!response.headers.get('content-type')?.startsWith('multipart/')) {
    // Another origin may hide Content-Range. A lone part starts where the first range does.
    const start = Number(response.headers.get('content-range')?.match(/\d+/)?.[0] ?? ranges[0]![0]);
    return [{ start, body, policy }];
  }
  const text = new TextDecoder('latin1').decode(body);
  const header = /content-range: *bytes (\d+)-(\d+)[^]*?\r\n\r\n/gi;
  const parts: Part[] = [];
  for (let match = header.exec(text); match; match = header.exec(text)) {
    const [start, last] = [Number(match[1]), Number(match[2])];
    const at = header.lastIndex;
    header.lastIndex += last - start + 1;
    parts.push({ start, body: body.subarray(at, header.lastIndex), policy });
  }
  return parts;
}

const limits = new Map<string, Promise<number>>();

/**
 * How many ranges the host of a pack serves at once: 0, 1 or many. The question goes to a tiny file, since a host that
 * ignores ranges would answer it with a whole pack.
 */
function rangeLimit(url: string): Promise<number> {
  const probe = new URL(PROBE_FILE, url).href;
  const count = (...ranges: Range[]): Promise<number> =>
    fetchRanges(probe, ranges).then(
      (parts) => parts.length,
      () => 0,
    );
  return memo(limits, probe, async () => ((await count([0, 0], [200, 200])) > 1 ? MAX_RANGES : count([0, 0])));
}

/** Reads the files of one pack, asking for no byte that is not theirs. */
async function readPack(url: string, variants: Variant[]): Promise<Part[]> {
  const limit = await rangeLimit(url);
  const ranges: Range[] = [];
  for (const { pack, bytes } of variants.sort((a, b) => a.pack!.offset - b.pack!.offset)) {
    const previous = ranges.at(-1);
    const last = pack!.offset + bytes! - 1;
    if (previous && previous[1] + 1 >= pack!.offset) previous[1] = last;
    else ranges.push([pack!.offset, last]);
  }
  const requests: Promise<Part[]>[] = [];
  while (limit && ranges.length) requests.push(fetchRanges(url, ranges.splice(0, limit)).catch(() => []));
  return (await Promise.all(requests)).flat();
}

/** Each variant's bytes, from as few requests as the host allows. Undefined where one must be fetched singly. */
export function readPacked(variants: Variant[]): Promise<PackedFile | undefined>[] {
  const packs = new Map<string, Promise<Part[]>>();
  const worthwhile = new Set(variants.map(({ url }) => url)).size >= MIN_BATCH;
  return variants.map(async ({ pack, bytes }) => {
    if (!pack || !worthwhile) return undefined;
    const { url, offset } = pack;
    const parts = await memo(packs, url, () =>
      readPack(
        url,
        variants.filter((each) => each.pack?.url === url),
      ),
    );
    const end = offset + bytes!;
    const part = parts.find(({ start, body }) => start <= offset && end <= start + body.length);
    return part && { body: part.body.slice(offset - part.start, end - part.start), policy: part.policy };
  });
}
