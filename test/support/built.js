import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'mri-img/build';
import { parseManifest } from 'mri-img/core';
import { QUICKLY, tempFolder, writeFiles } from './files.js';

/** Builds `{ path: contents }`, or a folder, and reads the manifest back. */
export async function built(files, options = {}) {
  const source = typeof files === 'string' ? files : await writeFiles(files);
  const { out = tempFolder() } = options;
  const result = await build({ source, cache: tempFolder(), ...options, out });
  const { get, names } = parseManifest(readFileSync(result.manifest), pathToFileURL(result.manifest).href);
  return {
    ...result,
    source,
    out,
    get,
    names: names(),
    /** The base width, then each variant's. */
    widths: (name) => [get(name).width, get(name).variants.map(({ width }) => width)],
    bytesOf: (file) => readFileSync(typeof file === 'string' ? join(out, file) : new URL(file.url)),
    faults: [...result.errors, ...result.warnings].map(({ code, file }) => `${code} ${file}`),
  };
}

export const builtQuickly = (files, options) => built(files, { ...QUICKLY, ...options });
