import { isBuiltDocument, readBuilt } from './built-form.js';
import { decodeJson } from './decode-json.js';
import type { Manifest } from './manifest.js';
import { MriError } from '../mri-error.js';
import { canParse, folderOf } from '../protocol/names.js';
import type { ProviderTemplate } from './written-entry.js';
import { readWritten } from './written-form.js';

/**
 * Reads either form, from text, bytes or parsed JSON. `url` is the manifest's absolute URL; for a shard, that of the
 * manifest that lists it. Throws an `MriError` where nothing can be read.
 */
export function parseManifest(
  input: string | Uint8Array | object,
  url: string,
  templateOf?: ProviderTemplate,
): Manifest {
  if (!canParse('.', url)) throw new MriError('bad-option', `"${url}" must be the manifest's absolute URL.`);
  const json = typeof input === 'string' || input instanceof Uint8Array ? decodeJson(input, url) : input;
  return isBuiltDocument(json) ? parseBuiltManifest(json, url) : readWritten(json, url, templateOf);
}

/** The same for the form that a build writes, which takes far less code. */
export function parseBuiltManifest(input: Uint8Array | object, url: string): Manifest {
  const json = input instanceof Uint8Array ? decodeJson(input, url) : input;
  try {
    if (!isBuiltDocument(json)) throw new MriError('manifest-invalid', `${url} was not written by a build.`);
    return readBuilt(json, folderOf(url));
  } catch (error) {
    throw error instanceof MriError
      ? error
      : new MriError('manifest-invalid', `${url} is damaged. Build it again.`, error);
  }
}
