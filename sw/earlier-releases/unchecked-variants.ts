// Releases before 0.4.0 took any variant for public unless its response said otherwise.
import { isBuiltFile } from '../../src/core/manifest/built-form.js';
import { browserAccept } from '../../src/browser/net/image-accept.js';
import { isCookieless } from '../network/cookieless.js';
import { isOwn } from '../network/image-request.js';
import { checkPublic, versionOf, wasSomeonesOwn } from '../network/public-check.js';
import type { Entry } from '../storage/database.js';
import type { VariantCache } from '../storage/variant-cache.js';

/** Such a copy may be one user's, so it is shown only offline. */
export const isUnchecked = ({ version, variant: { url } }: Entry): boolean =>
  !version && isOwn(url) && !isBuiltFile(url) && !isCookieless(url);

async function check(cache: VariantCache, entry: Entry): Promise<void> {
  const { url } = entry.variant;
  const { 'if-none-match': etag, 'if-modified-since': date } = entry.validators ?? {};
  const headers = new Headers({ ...(etag && { etag }), ...(date && { 'last-modified': date }) });
  const body = await cache.body(entry);
  if (!body) return;
  const received = { url, accept: await browserAccept(), headers, body };
  const [verdict, version] = await Promise.all([checkPublic(received), versionOf(received)]);
  if (cache.get(url) !== entry) return;
  if (verdict === 'same') await cache.put({ ...entry, version }, body);
  if (wasSomeonesOwn(verdict, headers)) await cache.delete(url);
}

export async function checkEarlierVariants(cache: VariantCache): Promise<void> {
  await cache.ready();
  const due = [...cache.entries()].filter(
    (entry) => !entry.headers && entry.policy !== 'private' && isUnchecked(entry),
  );
  await Promise.allSettled(due.map((entry) => check(cache, entry)));
}
