import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { createLogger } from 'vite';
import { PHOTOS } from './adopted.js';
import { ROOT, writeFiles } from './files.js';

const STAR =
  '<svg xmlns="http://www.w3.org/2000/svg" width="24" height="24"><rect width="24" height="24" fill="currentColor"/></svg>';

/** It shows an imported photo, and has two imported icons that `showIcons()` adds. Vite inlines only the first. */
const FILES = {
  'index.html': `<!doctype html><head><link rel="icon" href="data:,"></head><body style="margin:0;color:rgb(30,60,200)">
    <script type="module" src="/src/main.js"></script></body>`,
  'src/main.js': `import photo from './red café.jpg';
    import small from './small.svg';
    import large from './large.svg';
    const show = (src, more) => document.body.insertAdjacentHTML('beforeend', '<mri-img src="' + src + '" alt="" ' + more + '></mri-img>');
    show(photo, 'width="150"');
    Object.assign(window, { photo, showIcons: () => [small, large].forEach((icon) => show(icon, 'monochrome')) });`,
  'src/red café.jpg': PHOTOS['red.jpg'],
  'src/small.svg': STAR,
  'src/large.svg': STAR.replace('<rect', `<desc>${'x'.repeat(5000)}</desc>$&`),
};

/** The Vite config of an app in a new folder. `warnings` collects what the plugins say. */
export async function viteApp(plugins, files = {}) {
  const root = await writeFiles({ ...FILES, ...files });
  mkdirSync(join(root, 'node_modules'));
  symlinkSync(ROOT, join(root, 'node_modules/mri-img'), 'junction');
  symlinkSync(join(ROOT, 'node_modules/workbox-precaching'), join(root, 'node_modules/workbox-precaching'), 'junction');
  const warnings = [];
  const customLogger = { ...createLogger('silent'), warn: (text) => /^mri-img/.test(text) && warnings.push(text) };
  return { root, configFile: false, logLevel: 'silent', customLogger, warnings, plugins };
}

export const precacheOf = (folder) =>
  [...readFileSync(join(folder, 'sw.js'), 'utf8').matchAll(/\{[^{}]*"?revision"?:[^{}]*\}/g)].flatMap(([entry]) => {
    const [url, revision] = ['url', 'revision'].map((name) => new RegExp(`${name}"?:["\`]([^"\`]*)`).exec(entry)?.[1]);
    return url ? { url, revision } : [];
  });
