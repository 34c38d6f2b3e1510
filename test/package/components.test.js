// <MriImage> in each framework: rendered on a server, hydrated, and rendered in the browser.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { build } from 'esbuild';
import { openManifest } from 'mri-img/server';
import { colorName, photo } from '../support/adopted.js';
import { colorsOnScreen, useBrowser } from '../support/e2e.js';
import { ROOT, tempFolder } from '../support/files.js';
import { COLLECT_COMPLAINTS, TAGS } from '../support/site.js';
import { eventually } from '../support/until.js';

const require = createRequire(join(ROOT, 'examples/'));

/** The server's half defines `toHtml(props)`, and the browser's `hydrate(target, props)` and `mount(target, props)`. */
const FRAMEWORKS = {
  react: {
    classProp: 'className',
    server: `import { createElement } from 'react';
      import { renderToString } from 'react-dom/server';
      const toHtml = (props) => renderToString(createElement(MriImage, props));`,
    browser: `import { createElement } from 'react';
      import { createRoot, hydrateRoot } from 'react-dom/client';
      const hydrate = (target, props) => hydrateRoot(target, createElement(MriImage, props));
      const mount = (target, props) => createRoot(target).render(createElement(MriImage, props));`,
  },
  vue: {
    classProp: 'class',
    server: `import { createSSRApp } from 'vue';
      import { renderToString } from 'vue/server-renderer';
      const toHtml = (props) => renderToString(createSSRApp(MriImage, props));`,
    browser: `import { createApp, createSSRApp } from 'vue';
      const hydrate = (target, props) => createSSRApp(MriImage, props).mount(target);
      const mount = (target, props) => createApp(MriImage, props).mount(target);`,
  },
  svelte: {
    classProp: 'class',
    server: `import { render } from 'svelte/server';
      const toHtml = (props) => render(MriImage, { props }).body;`,
    browser: `import * as svelte from 'svelte';
      const hydrate = (target, props) => svelte.hydrate(MriImage, { target, props });
      const mount = (target, props) => svelte.mount(MriImage, { target, props });`,
  },
};

/** Only development builds report a hydration mismatch. */
function bundle(name, side, ending, outfile) {
  const compile = ({ path }) => ({
    contents: require('svelte/compiler').compile(readFileSync(path, 'utf8'), {
      generate: side === 'server' ? 'server' : 'client',
    }).js.code,
  });
  return build({
    stdin: {
      contents: `import { MriImage } from 'mri-img/${name}'; ${FRAMEWORKS[name][side]} ${ending}`,
      resolveDir: join(ROOT, 'examples'),
    },
    bundle: true,
    outfile,
    platform: side === 'server' ? 'node' : 'browser',
    nodePaths: [join(ROOT, 'examples/node_modules')],
    conditions: ['development'],
    define: {
      __VUE_OPTIONS_API__: 'true',
      __VUE_PROD_DEVTOOLS__: 'false',
      __VUE_PROD_HYDRATION_MISMATCH_DETAILS__: 'true',
    },
    plugins: [{ name: 'svelte', setup: ({ onLoad }) => onLoad({ filter: /\.svelte$/ }, compile) }],
  });
}

describe('<MriImage>', () => {
  const t = useBrowser();

  for (const [name, { classProp }] of Object.entries(FRAMEWORKS)) {
    it(`in ${name} hydrates with no complaint, renders in the browser, and downloads each picture once`, async () => {
      const { site, tab } = t;
      await site.build({ 'red.jpg': photo('red'), 'green.jpg': photo('green') }, { avif: true });
      const images = await openManifest(join(site.root, 'img/mri-manifest.json'), '/img/mri-manifest.json');
      const [first, second] = ['red', 'green'].map((color) => ({
        ...images.attributes({
          src: `/img/${color}.jpg`,
          alt: '"<b>',
          width: 120,
          height: 120,
          objectFit: 'cover',
          sizes: '180px',
          class: 'ours',
        }),
        [classProp]: 'theirs',
      }));
      const server = join(tempFolder(), 'server.cjs');
      await bundle(name, 'server', 'export { toHtml };', server);
      const start = `hydrate(served, ${JSON.stringify(first)}); mount(empty, ${JSON.stringify(second)});`;
      await bundle(name, 'browser', start, join(site.root, 'app.js'));

      const body = `<div id="served">${await require(server).toHtml(first)}</div><div id="empty"></div>`;
      const head = `${COLLECT_COMPLAINTS}${TAGS({ worker: '' })}<script type="module" src="app.js"></script>`;
      await tab.goto(await site.page(body, { head }));
      const read = () =>
        [...document.querySelectorAll('mri-img')].map((each) => [
          each.className,
          each.querySelector('picture > img').alt,
          each.clientHeight,
          each.naturalWidth,
          each.currentSrc.split('.').pop(),
        ]);
      const expected = ['ours theirs', '"<b>', 120, 640, 'avif'];
      await eventually(async () => assert.deepEqual(await tab.evaluate(read), [expected, expected]));
      assert.deepEqual((await colorsOnScreen(tab)).map(colorName), ['red', 'green']);
      assert.deepEqual(await tab.evaluate(() => window.complaints), []);
      assert.deepEqual(
        site.imageRequests.map(({ path }) => path.split('.').pop()),
        ['avif', 'avif'],
      );
    });
  }
});
