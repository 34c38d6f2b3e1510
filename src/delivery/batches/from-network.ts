import type { Variant } from '../../core/manifest/manifest.js';
import { MAX_SINGLES } from '../../net/head-start.js';
import { warn } from '../page/warn.js';
import { fetchSingly, type Reading } from './fetch-singly.js';

let packs: Promise<typeof import('./from-packs.js') | undefined> | undefined;

/** Only a page with a wall of icons needs this code. */
export const loadPacks = (): NonNullable<typeof packs> => (packs ??= import('./from-packs.js').catch(warn));

/** Small files by URL, with no worker. A few dozen are fetched singly, which waits for nothing and fills the HTTP cache. */
export async function fromNetwork(wanted: Variant[]): Promise<Map<string, Reading>> {
  const variants = [...new Map(wanted.map((variant) => [variant.url, variant])).values()];
  const reader = await (variants.length > MAX_SINGLES ? loadPacks() : packs);
  const readings = await reader?.fromPacks(variants);
  return new Map(variants.map(({ url }, i) => [url, readings?.[i] ?? fetchSingly(url)]));
}
