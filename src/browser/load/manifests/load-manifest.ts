import { isBuiltDocument, readBuilt } from '../../../core/manifest/built-form.js';
import { assertManifestBytes } from '../../../core/manifest/decode-json.js';
import type { Manifest } from '../../../core/manifest/manifest.js';
import { HANDLER_MANIFEST, handlerManifest } from '../../../core/manifest/unlisted.js';
import { memo } from '../../../core/helpers/memo.js';
import { addParameter, folderOf } from '../../../core/protocol/names.js';
import { MANIFEST_TYPE, PROTOCOL_VERSION, REPORT_HEADER } from '../../../core/protocol/protocol.js';
import { fetchManifest } from '../../net/fetch-manifest.js';
import { pageDocument } from '../page/page-document.js';
import { page } from '../page/page.js';
import { workerLink, workers } from '../worker/worker-link.js';

/** How long a failure stands before a later image may ask again. */
const RETRY_MS = 1000;

/** `root` is the manifest that lists a shard. All but a build's or a handler's takes code that loads on demand. */
export async function readManifest(input: string | Uint8Array, url: string, root: string = url): Promise<Manifest> {
  const full = (): Promise<typeof import('./read-written.js')> => import('./read-written.js');
  let json: unknown;
  assertManifestBytes(input.length, url);
  try {
    json = JSON.parse(typeof input === 'string' ? input : new TextDecoder('utf-8', { fatal: true }).decode(input));
  } catch {
    // It knows other encodings, and says what is wrong.
    json = (await full()).decodeJson(input, url);
  }
  const folder = folderOf(root);
  if (isBuiltDocument(json)) return readBuilt(json, folder);
  return JSON.stringify(json) === HANDLER_MANIFEST ? handlerManifest(folder) : (await full()).read(json, root);
}

/**
 * Under a worker the request carries `mri`. Ours answers it from storage and marks the answer; any other passes it to
 * the server, which ignores the parameter. So the page learns which kind it has, with no wait.
 */
async function fetchAndRead(url: string, root: string, kind: 'manifest' | 'fresh' | 'shard'): Promise<Manifest> {
  // Firefox uses a preload only for a request in the default cache mode.
  const isPreloaded = kind === 'manifest' && pageDocument?.querySelector('link[as=fetch][href*=manifest]');
  const cache = kind === 'shard' || isPreloaded ? 'default' : 'no-cache';
  // A dedicated worker cannot see whether it is controlled, so it always asks.
  const [bytes, { headers }] = await (workers?.controller || !pageDocument
    ? fetchManifest(addParameter(url, 'mri=' + kind), { cache, headers: { accept: MANIFEST_TYPE + ',*/*' } })
    : fetchManifest(url, { cache }));
  if (headers.get(REPORT_HEADER) === PROTOCOL_VERSION) workerLink.isUp = true;
  return readManifest(bytes, url, root);
}

/** Loads a manifest, or a shard of `root`, once per page. */
export const loadManifest = (url: string, root: string = url): Promise<Manifest> =>
  memo(page.manifests, url, () => {
    const loading = fetchAndRead(url, root, url === root ? 'manifest' : 'shard');
    const forget = (): void => {
      if (page.manifests.get(url) === loading) page.manifests.delete(url);
    };
    loading.catch(() => setTimeout(forget, RETRY_MS));
    return loading;
  });

/** A manifest and all its shards. */
export async function loadAllParts(root: string): Promise<Manifest[]> {
  const top = await loadManifest(root);
  return [top, ...(await Promise.all(top.shards.map(({ url }) => loadManifest(url, root))))];
}

const refreshes = new Map<string, Promise<unknown>>();

/** Asks the server again, after a file that the manifest lists was not there. A failure keeps the last good one. */
export const refreshManifest = (url: string): Promise<unknown> =>
  memo(refreshes, url, async () => {
    const loading = fetchAndRead(url, url, 'fresh');
    if (await loading.catch(() => false)) page.manifests.set(url, loading);
    setTimeout(() => refreshes.delete(url), RETRY_MS);
  });
