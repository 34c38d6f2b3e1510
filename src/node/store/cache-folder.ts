import { existsSync, realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { MriError } from '../../core/mri-error.js';

const real = (path: string): string =>
  existsSync(path) ? realpathSync(path) : join(real(dirname(path)), basename(path));

export function isInside(path: string, folder: string): boolean {
  const way = relative(real(resolve(folder)), real(resolve(path)));
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

/** Hosts such as Netlify and Vercel keep `node_modules/.cache` from one deploy to the next. */
export function cacheFolder(given: string | undefined, sites: readonly string[]): string {
  const isOutside = (path: string): boolean => !sites.some((site) => isInside(path, site));
  if (given && !isOutside(given)) {
    throw new MriError(
      'bad-option',
      `The cache ${given} is inside the folder that is served, and would be published. Name another.`,
    );
  }
  if (given) return given;
  if (existsSync('node_modules') && isOutside('node_modules')) return resolve('node_modules/.cache/mri-img');
  return join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'mri-img');
}
