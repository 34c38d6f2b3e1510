import { MriError } from '../../../core/mri-error.js';
import type { Provenance } from '../../../core/protocol/protocol.js';
import { cachePolicyOf } from '../../net/cache-policy.js';
import { IMAGE_ACCEPT } from '../../net/image-accept.js';
import type { PackedFile } from '../../net/pack-reader.js';

/** Undefined where an `<img>` may yet get the file. Rejects where the server has none. */
export type Reading = Promise<(PackedFile & { readonly from: Provenance }) | undefined>;

/** For a built file. Unlike an `<img>`, this leaves the page the bytes to give to the worker. */
export async function fetchSingly(url: string): Reading {
  const response = await fetch(url, { headers: { accept: IMAGE_ACCEPT } }).catch(() => undefined);
  const buffer = await response?.arrayBuffer().catch(() => undefined);
  if (response?.status === 404) throw new MriError('image-unavailable', `${url} is not there.`);
  if (!buffer || response?.status !== 200) return undefined;
  return { body: new Uint8Array(buffer), policy: cachePolicyOf(response.headers) ?? 'public', from: 'network' };
}
