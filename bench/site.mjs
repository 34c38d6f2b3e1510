import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { build } from '../dist/src/node/build/index.js';
import { headTags, tagText } from '../dist/src/node/markup/head-tags.js';
import { openManifest } from '../dist/src/node/markup/index.js';
import { ROOT, tempFolder } from '../test/support/files.js';

export const PHOTOS = process.env.PHOTOS ?? '/usr/share/backgrounds/mate/nature';

export const INIT_TAGS = headTags(['/img/mri-manifest.json'], '/mri-sw.js', '/mri-img.js').map(tagText).join('');

/** The same for a named set. */
export const ICON_TAGS = headTags([{ href: '/img/mri-manifest.json', prefix: 'ui' }], undefined, '/mri-icon.js')
  .map(tagText)
  .join('');

export const page = (head, body) =>
  `<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">${head}<body style="margin:0;line-height:0">${body}`;

export function siteWithScripts() {
  const root = tempFolder();
  cpSync(process.env.SCRIPTS ?? join(ROOT, 'dist/browser'), root, { recursive: true });
  return root;
}

export async function builtSite(source, options) {
  const root = siteWithScripts();
  const { manifest } = await build({ source, out: join(root, 'img'), ...options });
  return { root, manifest, images: await openManifest(manifest, '/img/mri-manifest.json') };
}

/** The page reports its own time: from navigation to the frame after the last image's first `load` event. */
export const timer = (count) => `<script>
  window.shown = new Promise((resolve) => {
    const seen = new Set();
    window.loaded = (image) => seen.add(image).size === ${count} && requestAnimationFrame(() => setTimeout(() => resolve(performance.now())));
    document.addEventListener('load', ({ target }) => /^(mri-)?img$/.test(target.localName) && loaded(target.closest('mri-img') ?? target), true);
  })</script>`;
