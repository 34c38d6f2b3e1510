import assert from 'node:assert/strict';
import { describe } from 'node:test';
import { imageHandler } from 'mri-img/handler';
import { colorName, photo } from '../support/adopted.js';
import { colorsOnScreen, settled, takenOver, useBrowser, visit } from '../support/e2e.js';
import { tempFolder, writeFiles } from '../support/files.js';
import { TAGS } from '../support/site.js';
import { eventually, until } from '../support/until.js';
import { engineVariations, it } from '../support/variations.js';

const t = useBrowser();
const RED = photo('red');

/** Each kind of source, as the attributes of its tag. */
const KINDS = {
  'a built file': 'src="img/red.jpg"',
  'an upload': 'src="up/red.jpg"',
  'a srcset': 'srcset="plain/red.jpg 2x"',
  'a plain URL': 'src="plain/red.jpg"',
};

const isPicture = (path) => /\.(jpg|webp|avif)$/.test(path);
const LISTEN = `<script>heard = []; for (const type of ['load', 'error'])
  document.addEventListener(type, ({ target }) => target.localName === 'mri-img' && heard.push(type), true)</script>`;

/** Opens a page whose pictures meet `fault`, for as long as that returns something. */
async function open(body, hasWorker, fault) {
  await t.site.build({ 'red.jpg': RED }, { quality: 80 });
  await t.site.write({ 'plain/red.jpg': RED });
  const source = await writeFiles({ 'red.jpg': RED });
  const { middleware } = imageHandler({ source, base: '/up/', cache: tempFolder(), quality: 80 });
  t.site.fault = (path, request, response) =>
    (isPicture(path) && fault()) || (path.startsWith('/up/') && (middleware(request, response), 'answered'));
  const head = `${LISTEN}<link rel="mri-manifest" href="up/mri-manifest.json">${TAGS({ worker: hasWorker ? 'mri-sw.js' : '' })}`;
  if (hasWorker) {
    await visit(t.tab, await t.site.page('', { head }));
    await takenOver(t.tab, 0);
  }
  await t.tab.goto(await t.site.page(body, { head }));
}

const tag = (attributes, width = 150) => `<mri-img ${attributes} alt="" width="${width}"></mri-img>`;
const heard = () => t.tab.evaluate(() => window.heard);
const comesToShow = () =>
  eventually(async () => assert.deepEqual((await colorsOnScreen(t.tab)).map(colorName), ['red']));
const filesAsked = () => new Set(t.site.imageRequests.map(({ path, search }) => path + (/mri=\d+/.exec(search) ?? '')));

for (const [kind, attributes] of Object.entries(KINDS)) {
  describe(kind, () => {
    for (const hasWorker of engineVariations([false, true])) {
      const where = `${hasWorker ? 'with' : 'without'} a worker`;

      it(`fails on a 502, and shows when that has passed, ${where}`, async () => {
        let isDown = true;
        await open(tag(attributes), hasWorker, () => isDown && { status: 502, body: '' });
        await until(async () => (await heard()).length);
        isDown = false;
        await comesToShow();
        assert.deepEqual([await heard(), filesAsked().size], [['error', 'load'], 1]);
      });

      it(`that is missing costs 100 tags no more requests than a few, ${where}`, async () => {
        await open(tag(attributes, 40).repeat(100), hasWorker, () => ({ status: 404, body: '' }));
        await settled(t.tab);
        assert.equal((await heard()).length, 100);
        const requests = t.site.imageRequests.length / filesAsked().size;
        assert.ok(requests <= 8, `${requests} requests for each file`);
      });
    }

    it('waits for the date in Retry-After, with no error', async () => {
      let end;
      const times = [];
      await open(tag(attributes), false, () => {
        times.push(Date.now());
        end ??= Math.ceil(Date.now() / 1000) * 1000 + 1000;
        return Date.now() < end && { status: 503, body: '', headers: { 'retry-after': new Date(end).toUTCString() } };
      });
      await settled(t.tab);
      await comesToShow();
      assert.deepEqual([await heard(), times.filter((time) => time < end).length], [['load'], 2]);
    });
  });
}
