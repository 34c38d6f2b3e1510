import { cpSync, existsSync, mkdirSync, readdirSync, realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { MriError } from '../../core/mri-error.js';

/** In the site's root. It holds the variants and the scripts. */
export const OUR_FOLDER = 'mri-site';

const real = (path: string): string =>
  existsSync(path) ? realpathSync(path) : join(real(dirname(path)), basename(path));

function isInside(path: string, folder: string): boolean {
  const way = relative(real(resolve(folder)), real(resolve(path)));
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

/** Hosts such as Netlify and Vercel keep `node_modules/.cache` from one deploy to the next. */
export function cacheFolder(given: string | undefined, sites: readonly string[]): string {
  const isOutside = (path: string): boolean => !sites.some((site) => isInside(path, site));
  if (given && !isOutside(given)) {
    throw new MriError('bad-option', `The cache ${given} is inside the site, and would be published. Name another.`);
  }
  if (given) return given;
  if (existsSync('node_modules') && isOutside('node_modules')) return resolve('node_modules/.cache/mri-img');
  return join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'mri-img');
}

export function copySite(root: string, out: string): void {
  if (isInside(out, root) || isInside(root, out)) {
    throw new MriError('bad-option', `${out} and ${root} overlap. Name a folder beside the site, or give no --out.`);
  }
  if (existsSync(out) && readdirSync(out).length && !existsSync(join(out, OUR_FOLDER))) {
    throw new MriError('output-conflict', `${out} holds files that would be lost. Name an empty or a new folder.`);
  }
  mkdirSync(join(out, OUR_FOLDER), { recursive: true });
  // A link may be relative, and lead out of the site. One that leads nowhere is left out.
  cpSync(root, out, { recursive: true, dereference: true, filter: (path) => existsSync(path) });
}
