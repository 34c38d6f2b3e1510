import { readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { decodeJson } from '../../core/manifest/decode-json.js';
import type { Manifest } from '../../core/manifest/manifest.js';
import { MriError } from '../../core/mri-error.js';
import { folderOf } from '../../core/protocol/names.js';
import { parseManifest } from '../../core/manifest/parse-manifest.js';
import { providerTemplate } from '../../core/manifest/provider-template.js';

/** Stands for the site, whose address is not known here. */
export const ORIGIN = 'http://site.invalid';

export interface ManifestPart {
  readonly json: unknown;
  readonly manifest: Manifest;
}

/** A manifest on disk and all its shards, read as if it were served at `url`. The root comes first. */
export async function readManifestFile(path: string, url: string): Promise<[ManifestPart, ...ManifestPart[]]> {
  async function readPart(file: string): Promise<ManifestPart> {
    const bytes = await readFile(file).catch((error: NodeJS.ErrnoException) => {
      throw new MriError(
        'manifest-unavailable',
        `${file} cannot be read (${error.code}). Run "mri-img build", or correct the path.`,
      );
    });
    const json = decodeJson(bytes, file);
    return { json, manifest: parseManifest(Object(json) as object, url, providerTemplate) };
  }
  const parts: [ManifestPart] = [await readPart(path)];
  for (const shard of parts[0].manifest.shards) {
    parts.push(await readPart(join(dirname(path), shard.url.slice(folderOf(url).length))));
  }
  return parts;
}
