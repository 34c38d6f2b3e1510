import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { buildSync } from 'esbuild';
import { APPS } from '../support/app-sites.js';
import { colorsOnScreen, takenOver, useBrowser, visit } from '../support/e2e.js';
import { png } from '../support/files.js';
import { TAGS } from '../support/site.js';
import { eventually, until } from '../support/until.js';

const t = useBrowser({ width: 700, height: 500 });
const ROWS = 600;
const colorOf = (row) => [row % 256, row >> 8, 99];

const APP = `
  import { useVirtualizer } from '@tanstack/react-virtual';
  import { useRef } from 'react';
  import { createRoot } from 'react-dom/client';

  function Feed() {
    const scroller = useRef();
    const list = useVirtualizer({ count: ${ROWS}, getScrollElement: () => scroller.current, estimateSize: () => 100, overscan: 0 });
    return (
      <main ref={scroller} style={{ height: 400, overflow: 'auto' }}>
        <div style={{ height: list.getTotalSize(), position: 'relative' }}>
          {list.getVirtualItems().map(({ index, start }, slot) => (
            <mri-img key={location.hash ? slot : index} src={'rows/' + index + '.png'} alt="" width="150" height="100"
              style={{ position: 'absolute', top: start }} />
          ))}
        </div>
      </main>
    );
  }
  createRoot(document.querySelector('div')).render(<Feed />);`;

const { text: app } = buildSync({
  stdin: { contents: APP, loader: 'jsx', resolveDir: APPS },
  bundle: true,
  minify: true,
  write: false,
  jsx: 'automatic',
}).outputFiles[0];

describe('a feed with TanStack Virtual', () => {
  for (const [rows, hash] of [
    ['makes', ''],
    ['recycles', '#recycle'],
  ]) {
    it(`that ${rows} its rows waits for none that has gone`, async () => {
      await t.site.write({
        'app.js': app,
        'rows/mri-manifest.json': '{ "version": 1, "unlisted": true, "template": "{path}?w={width}" }',
      });
      const head = TAGS({ manifest: 'rows/mri-manifest.json', worker: 'mri-sw.js' });
      await visit(t.tab, await t.site.page('', { head, name: 'empty.html' }));
      await takenOver(t.tab, 0);

      // Only the last rows are ever answered, so the others would use up the browser's connections.
      const open = new Set();
      t.site.fault = async (path, _request, response) => {
        const row = Number(/rows\/(\d+)/.exec(path)?.[1]);
        if (row >= ROWS - 4)
          return {
            status: 200,
            body: await png(150, 100, `rgb(${colorOf(row)})`),
            headers: { 'cache-control': 'public' },
          };
        if (row >= 0) open.add(response.on('close', () => open.delete(response)));
        return row >= 0 && 'hang';
      };
      await t.tab.goto((await t.site.page('<div></div>', { head })) + hash);
      // A picture that hangs would hold up the page's `load`.
      await t.tab.evaluate(() => import('./app.js').then(Boolean));
      await until(() => open.size >= 4);
      await t.tab.evaluate(async () => {
        const scroller = document.querySelector('main');
        for (let step = 1; step <= 60; step++) {
          scroller.scrollTop = step * 1000;
          await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
        }
      });
      await eventually(async () =>
        assert.deepEqual(
          await colorsOnScreen(t.tab),
          [4, 3, 2, 1].map((back) => colorOf(ROWS - back)),
        ),
      );
      await until(() => !open.size);
    });
  }
});
