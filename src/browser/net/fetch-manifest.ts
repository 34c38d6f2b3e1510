import { assertManifestBytes } from '../../core/manifest/decode-json.js';
import { MriError } from '../../core/mri-error.js';

const PATIENCE_MS = 20_000;

/** The `cause` of a failure is the status, or else what `fetch()` threw. */
export async function fetchManifest(url: string, init?: RequestInit): Promise<[Uint8Array<ArrayBuffer>, Response]> {
  const fail = (reason: unknown): never => {
    throw new MriError(
      'manifest-unavailable',
      `${url} did not load (${reason}). Check its address and CORS headers.`,
      reason,
    );
  };
  const response = await fetch(url, { ...init, signal: AbortSignal.timeout(PATIENCE_MS) }).catch(fail);
  if (!response.ok) fail(response.status);
  assertManifestBytes(Number(response.headers.get('content-length')), url);
  return [new Uint8Array(await response.arrayBuffer().catch(fail)), response];
}
