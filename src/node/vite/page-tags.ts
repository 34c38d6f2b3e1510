import { posix } from 'node:path';
import type { HtmlTagDescriptor } from 'vite';
import { MANIFEST_TYPE } from '../../core/protocol/protocol.js';
import { headTags } from '../markup/head-tags.js';

export const BUILT_EVENT = 'mri-img:built';

/** The worker would serve the reload from the manifest that it has, so it is first told to fetch the new one. */
const RELOAD_ON_BUILD = `import.meta.hot?.on('${BUILT_EVENT}', (url) => fetch(url + '?mri=fresh', { headers: { accept: '${MANIFEST_TYPE}' } }).finally(() => location.reload()));`;

const IMPORTS = {
  development: `import 'mri-img';${RELOAD_ON_BUILD}`,
  now: `import 'mri-img';`,
  icons: `import 'mri-img/icon';`,
  late: `import 'mri-img/late';`,
};

export const isRelative = (base: string): boolean => !/^(\/|\w+:)/.test(base);

/** A worker must come from the page's own origin, also where `base` names a CDN. */
export const workerBase = (base: string): string => (/^(\w+:)?\/\//.test(base) ? '/' : base);

export const scriptTag = (when: keyof typeof IMPORTS): HtmlTagDescriptor => ({
  tag: 'script',
  attrs: { type: 'module' },
  children: IMPORTS[when],
  injectTo: 'head',
});

/** `manifests` and `worker` are paths below Vite's `base`. */
export function linkTags(
  viteBase: string,
  pagePath: string,
  manifests: string[],
  worker?: string,
): HtmlTagDescriptor[] {
  const base = isRelative(viteBase) ? posix.join(posix.relative(posix.dirname(pagePath), '/'), './') : viteBase;
  const urls = manifests.map((path) => base + path);
  return headTags(urls, worker && workerBase(base) + worker).map((tag) => ({ ...tag, injectTo: 'head' }));
}

/** Vite's base, as the page rewriters take it. */
export const siteBase = (base: string): string => (isRelative(base) ? '/' : base.replace(/^\/\//, 'https://'));
