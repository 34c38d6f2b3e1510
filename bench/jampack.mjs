import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, tempFolder } from '../test/support/files.js';
import { shell } from '../test/support/run.js';

export const JAMPACK = join(import.meta.dirname, 'node_modules/.bin/jampack');

/** The folder of a site as jampack leaves it. That is kept between runs, since it takes minutes. */
export async function withJampack(name, original) {
  const kept = join(ROOT, '.cache/jampack', name);
  if (!existsSync(kept)) {
    const folder = tempFolder();
    cpSync(original, join(folder, 'site'), { recursive: true });
    await shell(`${JAMPACK} site`, folder);
    cpSync(join(folder, 'site'), kept, { recursive: true });
  }
  return kept;
}
