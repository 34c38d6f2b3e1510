import { readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { decodeJson } from '../../core/manifest/decode-json.js';
import type { Manifest } from '../../core/manifest/manifest.js';
import { MriError } from '../../core/mri-error.js';
import { folderOf, urlIn } from '../../core/protocol/names.js';
import { parseManifest } from '../../core/manifest/parse-manifest.js';
import { providerTemplate } from '../../core/manifest/provider-template.js';
import { mapInParallel } from './in-parallel.js';

/** Stands for the site, whose address is not known here. */
export const ORIGIN = 'http://site.invalid';

export interface ManifestPart {
  readonly json: unknown;
  readonly manifest: Manifest;
}

const PATIENCE_MS = 30_000;

export const isRemote = (location: string): boolean => /^https?:\/\//.test(location);

/** A file in a manifest's folder, on disk or on the web as the manifest is. */
export const beside = (location: string, name: string): string =>
  isRemote(location) ? urlIn(folderOf(location), name) : join(dirname(location), name);

/** `location` is a path, or an http(s) URL. */
export async function readFrom(location: string): Promise<Buffer> {
  const fail = (reason: unknown, fix: string): never => {
    throw new MriError('manifest-unavailable', `${location} cannot be read (${reason}). ${fix}`);
  };
  if (!isRemote(location)) {
    return readFile(location).catch(({ code }: NodeJS.ErrnoException) =>
      fail(code, 'Run "mri-img build", or correct the path.'),
    );
  }
  const failOnline = (reason: unknown): never => fail(reason, 'Check its address, and the network.');
  const response = await fetch(location, { signal: AbortSignal.timeout(PATIENCE_MS) }).catch(failOnline);
  return response.ok ? Buffer.from(await response.arrayBuffer().catch(failOnline)) : failOnline(response.status);
}

/** A manifest and all its shards, read as if it were served at `url`. The root comes first. */
export async function readManifestFile(location: string, url: string): Promise<[ManifestPart, ...ManifestPart[]]> {
  async function readPart(file: string): Promise<ManifestPart> {
    const json = decodeJson(await readFrom(file), file);
    return { json, manifest: parseManifest(Object(json) as object, url, providerTemplate) };
  }
  const root = await readPart(location);
  const shards = root.manifest.shards.map((shard) => beside(location, shard.url.slice(folderOf(url).length)));
  return [root, ...(await mapInParallel(shards, readPart))];
}
