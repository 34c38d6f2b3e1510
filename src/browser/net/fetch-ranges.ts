import type { CachePolicy } from '../../core/protocol/protocol.js';
import { cachePolicyOf } from './cache-policy.js';

export type Range = [first: number, last: number];

export interface Part {
  readonly start: number;
  readonly body: Uint8Array<ArrayBuffer>;
  readonly policy: CachePolicy;
}

const PATIENCE_MS = 15_000;

/** Undefined, with no body read, where the host ignores the ranges. Rejects on any other failure. */
export async function askForRanges(url: string, ranges: Range[]): Promise<Response | undefined> {
  const response = await fetch(url, {
    headers: { range: 'bytes=' + ranges.map((range) => range.join('-')).join() },
    // HTTP caches lock a URL while one range of it is on its way, which would run these one after another.
    cache: 'no-store',
    signal: AbortSignal.timeout(PATIENCE_MS),
  });
  if (response.status === 206) return response;
  await response.body?.cancel();
  if (!response.ok) throw new Error(`${url}: ${response.status}`);
  return undefined;
}

export const isMultipart = ({ headers }: Response): boolean => !!headers.get('content-type')?.startsWith('multipart/');

export async function fetchRanges(url: string, ranges: Range[]): Promise<Part[]> {
  const response = await askForRanges(url, ranges);
  if (!response) return [];
  const body = new Uint8Array(await response.arrayBuffer());
  // A pack's name is its content.
  const policy = cachePolicyOf(response.headers) ?? 'public';
  if (!isMultipart(response)) {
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
