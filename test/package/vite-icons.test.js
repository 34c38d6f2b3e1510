import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import mriImg from 'mri-img/vite';
import { build, createServer } from 'vite';
import { colorsOnScreen, useBrowser, visit } from '../support/e2e.js';
import { listFiles, png, ROOT, writeFiles } from '../support/files.js';
import { named, square } from '../support/shapes.js';
import { viteApp } from '../support/vite-app.js';

const t = useBrowser();
const [RED, GREEN, BLUE] = [
  [255, 0, 0],
  [0, 255, 0],
  [0, 0, 255],
];
const COLOURS = { red: '#f00', green: '#0f0', blue: '#00f', unused: '#123456' };
const ICONIFY = JSON.stringify({
  prefix: 'ui',
  icons: Object.fromEntries(
    Object.entries(COLOURS).map(([name, fill]) => [name, { body: `<path fill="${fill}" d="M0 0h16v16H0z"/>` }]),
  ),
});

async function app(code, body = '', hasPackage = true) {
  const config = await viteApp([mriImg()], {
    'index.html': `<!doctype html><head><link rel="icon" href="data:,"></head><body>${body}<script type="module" src="/src/main.js"></script></body>`,
    'src/main.js': `const add = (html) => document.body.insertAdjacentHTML('beforeend', html);\n${code}`,
    'src/blue.png': png(100, 100, '#00f'),
    'package.json': JSON.stringify({
      dependencies: hasPackage ? { '@iconify-json/ui': '1', '@iconify-json/lucide': '1' } : {},
    }),
  });
  await writeFiles({ 'node_modules/@iconify-json/ui/icons.json': ICONIFY }, config.root);
  return { ...config, build: { outDir: t.site.root, emptyOutDir: true } };
}

const scriptText = () =>
  listFiles(t.site.root)
    .filter((path) => path.endsWith('.js'))
    .map((path) => readFileSync(join(t.site.root, path), 'utf8'))
    .join();
const requests = () => t.site.log.map(({ path }) => path.replace(/-[\w-]{8}\./, '.'));

describe('named icons in a Vite app', () => {
  it('ships only those that the source names, and they cost no request', async () => {
    const config = await app(
      `// ${named('gone')}\nconst schema = { 'ui:widget': 1 };\nadd('${named('green')}<mri-img icon="lucide:save"></mri-img>', schema);`,
      named('red'),
    );
    mkdirSync(join(config.root, 'node_modules/@iconify-json'), { recursive: true });
    symlinkSync(
      join(ROOT, 'node_modules/@iconify-json/lucide'),
      join(config.root, 'node_modules/@iconify-json/lucide'),
      'junction',
    );
    await build(config);
    await visit(t.tab, t.site.origin + '/index.html');
    assert.deepEqual((await colorsOnScreen(t.tab)).slice(0, 2), [RED, GREEN]);
    assert.equal(await t.tab.evaluate(() => document.body.lastElementChild.naturalWidth), 24);
    assert.deepEqual(requests(), ['/index.html', '/assets/index.js']);
    assert.doesNotMatch(scriptText(), /#123456/);
    assert.ok(!listFiles(t.site.root).some((path) => path.startsWith('mri-icons/')));
  });

  for (const [where, code, body] of [
    ['a tag', `add('${named('gren')}')`, ''],
    ['a page', '', named('gren')],
    ['a property', `add('${named('red')}', { icon: window.a ? 'ui:red' : 'ui:gren' })`, ''],
  ]) {
    it(`fails the build for a wrong name in ${where}`, async () => {
      await assert.rejects(build(await app(code, body)), /no icon "ui:gren"\. Did you mean "ui:green"\?/);
    });
  }

  it('ships those in a page’s templates and inline scripts', async () => {
    const script = `document.body.append(document.querySelector('template').content); document.body.innerHTML += '${named('green')}'`;
    await build(await app('', `<template>${named('red')}</template><script type="module">${script}</script>`));
    await visit(t.tab, t.site.origin + '/index.html');
    assert.deepEqual(await colorsOnScreen(t.tab), [RED, GREEN]);
  });

  it('finds them in Vue and Svelte components', async () => {
    const [{ default: vue }, { svelte }] = await Promise.all(
      ['@vitejs/plugin-vue/dist/index.mjs', '@sveltejs/vite-plugin-svelte/src/index.js'].map(
        (path) => import(join(ROOT, 'examples/node_modules', path)),
      ),
    );
    const config =
      await app(`import { createApp } from 'vue'; import { mount } from 'svelte'; import A from './A.vue'; import B from './B.svelte';
      add('<p id="a"></p>'); createApp(A).mount('#a'); mount(B, { target: document.body });`);
    await writeFiles(
      {
        'src/A.vue': `<script setup lang="ts">const a: number = 1</script><template>${named('red')}{{ a }}</template>`,
        'src/B.svelte': named('green'),
      },
      config.root,
    );
    for (const name of ['vue', 'svelte'])
      symlinkSync(join(ROOT, 'examples/node_modules', name), join(config.root, 'node_modules', name), 'junction');
    const isCustomElement = (tag) => tag === 'mri-img';
    await build({
      ...config,
      plugins: [config.plugins, vue({ template: { compilerOptions: { isCustomElement } } }), svelte()],
    });
    await visit(t.tab, t.site.origin + '/index.html');
    assert.deepEqual(await colorsOnScreen(t.tab), [RED, GREEN]);
    assert.deepEqual(requests(), ['/index.html', '/assets/index.js']);
  });

  it('fails the build for a set that is not installed', async () => {
    await assert.rejects(build(await app('', named('red'), false)), /install its @iconify-json package/);
  });

  const FROM_DATA = `import blue from './blue.png';
    add('<mri-img icon="' + location.hash.slice(1) + '"></mri-img>' + \`<mri-img icon="\${'ui:red'}"></mri-img><mri-img src="\${blue}" alt=""></mri-img>\`);`;

  for (const base of ['/', './']) {
    it(`loads a name from data on demand, beside a picture, under the base ${base}`, async () => {
      await build({ ...(await app(FROM_DATA)), base });
      await visit(t.tab, t.site.origin + '/index.html#ui:green');
      assert.deepEqual(await colorsOnScreen(t.tab), [GREEN, RED, BLUE]);
      assert.deepEqual(
        requests()
          .filter((path) => path.includes('_files/'))
          .map((path) => path.split('/').at(-1)),
        ['green.json'],
      );
    });
  }

  it('takes the icons of a built set that a page links', async () => {
    const cdn = await t.newSite({ scripts: false });
    await cdn.build({ 'red.svg': square('#f00') }, { prefix: 'ui' }, 'ui');
    const link = `<link rel="mri-manifest" data-prefix="ui" href="${cdn.origin}/ui/mri-manifest.json">`;
    await build(await app(`add('${named('red')}')`, link, false));
    cdn.offline = true;
    await visit(t.tab, t.site.origin + '/index.html');
    assert.deepEqual(await colorsOnScreen(t.tab), [RED]);
  });

  it('shows them in development', async (test) => {
    const config = await app(FROM_DATA, named('blue'));
    const server = await (await createServer({ ...config, server: { host: '127.0.0.1', port: 0 } })).listen();
    test.after(() => server.close());
    await visit(t.tab, server.resolvedUrls.local[0] + '#ui:green');
    assert.deepEqual(await colorsOnScreen(t.tab), [BLUE, GREEN, RED, BLUE]);
  });
});
