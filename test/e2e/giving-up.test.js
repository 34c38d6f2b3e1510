import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { ENGINE } from '../support/browser.js';
import { chromiumOnly, deferredCode, settled, takenOver, useBrowser, visit } from '../support/e2e.js';
import { png } from '../support/files.js';
import { TAGS } from '../support/site.js';
import { eventually, until } from '../support/until.js';

const t = useBrowser();
const PICTURE = await png(300, 200, 'teal');

/**
 * A page whose pictures `rows/<n>.png` come from a resizer. Each is held until `release()`, and `open` has those that the browser
 * still waits for.
 */
async function heldRows(hasWorker) {
  const rows = { open: new Map(), asked: [], isHeld: true };
  const send = (response) =>
    response.writeHead(200, { 'content-type': 'image/png', 'cache-control': 'public' }).end(PICTURE);
  rows.release = (names = [...rows.open.keys()]) => names.forEach((name) => send(rows.open.get(name)));
  t.site.fault = (path, request, response) => {
    const name = /rows\/(\d+)\.png/.exec(path)?.[1];
    if (!name) return undefined;
    if (request.method === 'GET') rows.asked.push(+name);
    if (!rows.isHeld || request.method !== 'GET') return (send(response), 'answered');
    rows.open.set(
      +name,
      response.on('close', () => rows.open.delete(+name)),
    );
    return 'answered';
  };
  await t.site.write({
    'rows/mri-manifest.json': '{ "version": 1, "unlisted": true, "template": "{path}?w={width}" }',
  });
  const head = TAGS({ manifest: 'rows/mri-manifest.json', worker: hasWorker ? 'mri-sw.js' : '' });
  const url = await t.site.page('', { head: '<style>mri-img{display:block}</style>' + head });
  await visit(t.tab, url);
  if (hasWorker) {
    await takenOver(t.tab, 0);
    await visit(t.tab, url);
  }
  await deferredCode(t.tab);
  rows.are = (names) =>
    eventually(() =>
      assert.deepEqual(
        [...rows.open.keys()].sort((a, b) => a - b),
        names,
      ),
    );
  return rows;
}

const tags = (names, height = 200, more = '') =>
  names
    .map(
      (name) => `<mri-img src="rows/${name}.png" alt="" width="${height * 1.5}" height="${height}" ${more}></mri-img>`,
    )
    .join('');
const show = (html) => t.tab.evaluate((text) => void (document.body.innerHTML = text), html);
const point = (names) =>
  t.tab.evaluate(
    (all) => document.querySelectorAll('mri-img').forEach((each, i) => (each.src = `rows/${all[i]}.png`)),
    names,
  );

for (const hasWorker of [false, true]) {
  const cancelling = { skip: ENGINE === 'webkit' && !hasWorker && 'WebKit never cancels the download of an <img>' };
  describe(`a load that nobody waits for, ${hasWorker ? 'with' : 'without'} a worker,`, () => {
    for (const [kind, height, count] of [
      ['photo', 200, 2],
      ['thumbnail', 40, 5],
    ]) {
      it(`ends at the server when its ${kind} gets another src, or is removed`, cancelling, async () => {
        const rows = await heldRows(hasWorker);
        const from = (first) => Array.from({ length: count }, (_, i) => first + i);
        await show(tags(from(0), height));
        await rows.are(from(0));
        await point(from(10));
        await rows.are(from(10));
        await show('');
        await rows.are([]);
      });
    }

    it('goes on for another tag with the same URL, and for one that is eager or only moved', async () => {
      const rows = await heldRows(hasWorker);
      await show(tags([1, 1, 2], 150) + tags([3], 150, 'loading="eager"'));
      await rows.are([1, 2, 3]);
      await t.tab.evaluate(() => {
        const [first, , moved, eager] = (window.all = [...document.querySelectorAll('mri-img')]);
        first.src = 'rows/4.png';
        document.body.prepend(moved);
        eager.remove();
      });
      await rows.are([1, 2, 3, 4]);
      rows.release();
      await until(() => t.tab.evaluate(() => window.all.every((each) => each.variant)));
      assert.deepEqual(rows.asked.toSorted(), [1, 2, 3, 4]);
    });

    it('gives way to the picture that has been scrolled into view', cancelling, async () => {
      const rows = await heldRows(hasWorker);
      await show([0, 1, 2].map((name) => tags([name]) + '<p style="height:3000px"></p>').join(''));
      for (const name of [0, 1, 2]) {
        await t.tab.evaluate((i) => document.querySelectorAll('mri-img')[i].scrollIntoView(), name);
        await rows.are([name]);
      }
      rows.isHeld = false;
      await t.tab.evaluate(() => scrollTo(0, 0));
      await settled(t.tab, 1);
    });
  });
}

describe('pictures near the view', () => {
  it('are asked for after those in it', async () => {
    const rows = await heldRows(false);
    rows.isHeld = false;
    await show(`<div style="position:absolute;top:800px">${tags([5, 6])}</div>${tags([1, 2])}`);
    await settled(t.tab);
    assert.deepEqual(rows.asked.slice(0, 2).toSorted(), [1, 2]);
  });
});

describe('an abandoned load', () => {
  it('leaves no node behind', chromiumOnly('garbage collection'), async () => {
    const rows = await heldRows(false);
    const session = await t.tab.puppeteer.createCDPSession();
    const nodes = async () => (
      await session.send('HeapProfiler.collectGarbage'),
      (await t.tab.puppeteer.metrics()).Nodes
    );
    await show(tags([0]));
    await rows.are([0]);
    const before = await nodes();
    for (let name = 1; name <= 10; name++) {
      await point([name]);
      await rows.are([name]);
    }
    await eventually(async () => assert.ok((await nodes()) <= before + 2));
  });
});
