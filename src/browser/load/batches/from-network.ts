import type { Variant } from '../../../core/manifest/manifest.js';
import { MAX_SINGLES } from '../../../core/head-start.js';
import { warn } from '../page/warn.js';
import { fetchSingly, type Reading } from './fetch-singly.js';

let packs: Promise<typeof import('./from-packs.js') | undefined> | undefined;
let hasPacks = false;

/** Only a page with a wall of icons needs this code. */
export const loadPacks = (): NonNullable<typeof packs> =>
  (packs ??= import('./from-packs.js').catch(warn).finally(() => (hasPacks = true)));

/** Small files by URL, with no worker. A few dozen are fetched singly, which waits for nothing and fills the HTTP cache. */
export async function fromNetwork(wanted: Variant[]): Promise<Map<string, Reading>> {
  const variants = [...new Map(wanted.map((variant) => [variant.url, variant])).values()];
  // On a slow line the reader's code is still on its way, and the line would lie idle. Only a table's icons are light enough.
  const early = variants.splice(0, !hasPacks && variants[0]?.pack?.head ? MAX_SINGLES : 0);
  const readings = new Map(early.map(({ url }) => [url, fetchSingly(url)]));
  const reader = await (readings.size + variants.length > MAX_SINGLES ? loadPacks() : packs);
  const packed = await reader?.fromPacks(variants);
  variants.forEach(({ url }, i) => readings.set(url, packed?.[i] ?? fetchSingly(url)));
  return readings;
}
