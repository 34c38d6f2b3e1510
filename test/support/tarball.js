import { join } from 'node:path';
import { ROOT, tempFolder } from './files.js';
import { shell } from './run.js';

let packing;

async function pack() {
  const folder = tempFolder();
  const printed = await shell(`npm pack --silent --ignore-scripts --pack-destination ${folder}`, ROOT);
  return join(folder, printed.trim().split('\n').at(-1));
}

/** The path of the packed package. */
export const tarball = () => (packing ??= pack());
