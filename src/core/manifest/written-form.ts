import { MAX_IMAGES } from '../limits.js';
import type { Manifest, ManifestImage } from './manifest.js';
import { MriError } from '../mri-error.js';
import { canParse, folderOf, nameIn } from '../protocol/names.js';
import { isFields, readEntry, readUnlisted, type ProviderTemplate } from './written-entry.js';

/** A key is a path: `#` and `?` are part of the name. */
function nameOfKey(key: string, folder: string): string | undefined {
  const path = key.trim().replace(/[#?]/g, encodeURIComponent);
  return canParse(path, folder) ? nameIn(folder, new URL(path, folder).href) : undefined;
}

/** Reads the form that people write. A bad entry becomes a problem, and the others stay in use. */
export function readWritten(json: unknown, url: string, templateOf?: ProviderTemplate): Manifest {
  if (!isFields(json) || Number(json.version) !== 1 || !isFields(json.images ?? (json.unlisted && {}))) {
    const fix = isFields(json) && Number(json.version) > 1 ? 'Update mri-img to read a later version.' : 'Add them.';
    throw new MriError('manifest-invalid', `${url} needs "version": 1 and an "images" object. ${fix}`);
  }
  const entries = Object.entries(json.images ?? {});
  if (entries.length > MAX_IMAGES) throw new MriError('limit', `${url} lists over ${MAX_IMAGES} images. Split it.`);

  const folder = folderOf(url);
  const images = new Map<string, ManifestImage>();
  const problems: MriError[] = [];
  for (const [key, entry] of entries) {
    try {
      const name = nameOfKey(key, folder);
      if (!name) throw new Error(`the key must name a file under the manifest's folder.`);
      if (images.has(name)) throw new Error('an earlier key names the same file. Keep one.');
      images.set(name, readEntry(entry, name, json, folder, templateOf));
    } catch (error) {
      problems.push(new MriError('manifest-entry', `${url}: image "${key}": ${(error as Error).message}`));
    }
  }
  let unlisted: Manifest['unlisted'];
  try {
    unlisted = readUnlisted(json, folder, templateOf);
  } catch (error) {
    problems.push(new MriError('manifest-entry', `${url}: "unlisted": ${(error as Error).message}`));
  }
  return { get: (name) => images.get(name), names: () => [...images.keys()], shards: [], problems, unlisted };
}
