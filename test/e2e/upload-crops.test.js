import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe } from 'node:test';
import { imageHandler } from 'mri-img/handler';
import { photo } from '../support/adopted.js';
import {
  api,
  deferredCode,
  screenshot,
  takenOver,
  useBrowser,
  variants,
  visit,
  visitBeforeWorker,
} from '../support/e2e.js';
import { pixelsOf, tempFolder, writeFiles } from '../support/files.js';
import { ODD_FILES } from '../support/odd-files.js';
import { TAGS } from '../support/site.js';
import { eventually } from '../support/until.js';
import { uploadPages } from '../support/upload-pages.js';
import { it, thoroughly } from '../support/variations.js';

const t = useBrowser({ width: 900, height: 700 });
const { shows, asked, facts, pageWithUploads } = uploadPages(t);
const FILES = { 'wide.jpg': photo('red', 1200, 800), 'tall.jpg': photo('green', 601, 1000) };
const NO_WORKER = { worker: '' };
const cover = (name, width, height, more = '', tag = 'mri-img') =>
  `<${tag} src="up/${name}.jpg" alt="" style="display:block;width:${width}px;height:${height}px;object-fit:cover;${more}"></${tag}>`;
const shapes = async () => (await variants(t.tab)).map(({ width, height }) => `${width}×${height}`);
const restyle = (css) => t.tab.evaluate((text) => void (document.querySelector('mri-img').style.cssText += text), css);
/** A worker or a plain http page may ask for the headers again. */
const downloads = () =>
  t.site.log
    .filter(({ path, method }) => method === 'GET' && /^\/up\/(?!mri-)/.test(path))
    .map(({ path, search }) => path.slice(4) + search);

describe('an upload that covers its box', () => {
  it('comes as a crop, and the screen shows what the whole picture would', async () => {
    const boxes = [
      ['wide', 160, 160],
      ['tall', 160, 160],
      ['wide', 131, 150],
      ['tall', 160, 33],
      ['wide', 160, 160, 'object-position:0 0'],
    ];
    const row = (tag) =>
      `<div style="display:flex;position:absolute;left:0;top:${tag === 'img' ? 200 : 0}px">${boxes.map(([name, width, height, more]) => cover(name, width, height, more, tag)).join('')}</div>`;
    const { url } = await pageWithUploads(row('mri-img') + row('img'), FILES, { ...NO_WORKER, quality: 95 });
    await visit(t.tab, url);
    assert.deepEqual(await shapes(), ['160×160', '160×160', '160×160', '160×40', '321×214']);
    assert.deepEqual(
      (await facts()).map(([width]) => width),
      [1200, 601, 1200, 601, 1200],
    );
    assert.equal(asked().filter((each) => each.includes('mri=')).length, 5);

    const at = await pixelsOf(await screenshot(t.tab));
    const difference = (shift) => {
      let sum = 0;
      for (let y = 0; y < 160; y++)
        for (let x = 1; x < 770; x++) sum += Math.abs(at(x + shift, y)[0] - at(x, y + 200)[0]);
      return sum / 160 / 769;
    };
    assert.ok(
      difference(0) < 3 && difference(0) < difference(1) && difference(0) < difference(-1),
      `${[-1, 0, 1].map(difference)}`,
    );
  });

  thoroughly('gets the rest when its box shows more, and nothing when it shows less', async () => {
    await visit(t.tab, (await pageWithUploads(cover('wide', 160, 160), FILES, NO_WORKER)).url);
    await deferredCode(t.tab);
    await restyle('width:100px');
    await t.tab.evaluate(() => document.querySelector('mri-img').decode());
    await restyle('width:200px');
    await eventually(async () => assert.deepEqual(await shapes(), ['215×172']));
    await restyle('object-position:0 0');
    await eventually(async () => assert.deepEqual(await shapes(), ['243×162']));
    assert.deepEqual(downloads(), [
      'wide.jpg?mri=160x1&mri-crop=1:1',
      'wide.jpg?mri=211x1&mri-crop=5:4',
      'wide.jpg?mri=243x1',
    ]);
  });

  thoroughly('is not shown as that crop by a new element whose box shows more', async () => {
    await visit(t.tab, (await pageWithUploads(cover('wide', 160, 160), FILES, NO_WORKER)).url);
    await deferredCode(t.tab);
    t.site.fault = () => 'hang';
    await t.tab.evaluate(
      (html) => document.body.insertAdjacentHTML('beforeend', html),
      cover('wide', 80, 160) + cover('wide', 240, 160),
    );
    await shows(['red', 'red', '255,255,255']);
  });

  thoroughly('shows offline in a box of any shape, and all its crops go when it is deleted', async () => {
    const { url, source } = await pageWithUploads(cover('wide', 160, 160) + cover('wide', 100, 200), FILES);
    await visitBeforeWorker(t, url);
    await takenOver(t.tab, 2);
    t.site.offline = true;
    await visit(t.tab, url);
    await t.tab.evaluate(
      (html) => document.body.insertAdjacentHTML('beforeend', html),
      cover('wide', 240, 60) + cover('wide', 90, 60, 'object-fit:fill'),
    );
    await shows(['red', 'red', 'red', 'red']);
    assert.deepEqual(
      (await facts()).map(([width]) => width),
      [1200, 1200, 1200, 1200],
    );

    await t.tab.goto('about:blank');
    t.site.offline = false;
    rmSync(join(source, 'wide.jpg'));
    await visit(
      t.tab,
      await t.site.page(cover('wide', 50, 50), {
        name: 'other.html',
        head: TAGS({ manifest: 'up/mri-manifest.json' }),
      }),
    );
    await eventually(async () => assert.equal((await api(t.tab, 'cacheUsage')).variants, 0));
  });
});

describe('an upload’s server markup', () => {
  const rendered = (images) =>
    Promise.all([
      images.render({ src: '/up/wide.jpg', alt: '', width: 300 }),
      images.render({ src: '/up/tall.jpg', alt: '', width: 150, height: 150, objectFit: 'cover' }),
      images.render({ src: '/up/wide.jpg', alt: '', width: 131, height: 150, objectFit: 'cover' }),
    ]).then((tags) => '<style>mri-img, mri-img img { max-width: 100%; height: auto }</style>' + tags.join(''));
  const FIRST = ['tall.jpg?mri=160x1&mri-crop=1:1', 'wide.jpg?mri=160x1&mri-crop=4:5-1:1', 'wide.jpg?mri=320x1'];

  it('is adopted with no second download, and gets sharper when its box grows', async () => {
    await visit(t.tab, (await pageWithUploads(rendered, FILES, NO_WORKER)).url);
    await deferredCode(t.tab);
    await t.tab.evaluate(() => Promise.all([...document.querySelectorAll('mri-img')].map((each) => each.decode())));
    await shows(['red', 'green', 'red']);
    assert.deepEqual(
      [await facts(), downloads().sort()],
      [
        [
          [1200, 800, 200],
          [601, 1000, 150],
          [1200, 800, 150],
        ],
        FIRST,
      ],
    );
    await restyle('width:480px');
    await eventually(async () => assert.equal((await shapes())[0], '486×324'));
  });

  thoroughly('shows with no script, and offline after one visit', async () => {
    const { url } = await pageWithUploads(rendered, FILES);
    const { fault } = t.site;
    t.site.fault = (path, ...rest) => (path.endsWith('.js') ? { status: 404, body: '' } : fault(path, ...rest));
    await t.tab.goto(url);
    assert.deepEqual(downloads().sort(), FIRST);
    t.site.fault = fault;
    await visitBeforeWorker(t, url + '?again');
    await takenOver(t.tab, 3);
    t.site.offline = true;
    await visit(t.tab, url + '?again');
    assert.deepEqual(
      (await facts()).map(([width]) => width),
      [1200, 601, 1200],
    );
  });

  thoroughly('gives way where CSS gives the box another shape', async () => {
    const body = async (images) =>
      (await images.render({ src: '/up/wide.jpg', alt: '', width: 160, height: 160, objectFit: 'cover' })) +
      '<style>mri-img { width: 160px; height: 90px }</style>';
    await visit(t.tab, (await pageWithUploads(body, FILES, NO_WORKER)).url);
    await eventually(async () => assert.deepEqual(await shapes(), ['160×90']));
  });

  thoroughly('may be written by hand', async () => {
    const body =
      '<mri-img src="up/wide.jpg" width="200" alt=""><img src="up/wide.jpg" srcset="up/wide.jpg?mri=400x1 400w" sizes="200px" alt=""></mri-img>';
    await visit(t.tab, (await pageWithUploads(body, FILES, NO_WORKER)).url);
    await t.tab.evaluate(() => document.querySelector('mri-img').decode());
    assert.deepEqual([await facts(), downloads()], [[[1200, 800, 133]], ['wide.jpg?mri=400x1']]);
  });
});

describe('an upload', () => {
  thoroughly('shows though its file has a small fault', async () => {
    const names = Object.keys(ODD_FILES);
    const tags = (tag) => names.map((name) => `<${tag} src="up/${name}" width="80" alt=""></${tag}>`).join('');
    await visit(t.tab, (await pageWithUploads(tags('mri-img') + tags('img'), ODD_FILES, NO_WORKER)).url);
    const sizes = await t.tab.evaluate(() =>
      [...document.querySelectorAll('mri-img, img')].map((each) => each.naturalWidth),
    );
    assert.deepEqual(
      sizes,
      [...names, ...names].map(() => 300),
    );
  });

  thoroughly('shows if a Mac has named it', async () => {
    const body = ['e\u0301', '\u00e9']
      .map((name) => `<mri-img src="up/${name}.jpg" width="100" alt=""></mri-img>`)
      .join('');
    await visit(t.tab, (await pageWithUploads(body, { 'e\u0301.jpg': FILES['wide.jpg'] })).url);
    await shows(['red', 'red']);
  });

  for (const isPrivate of [false, true]) {
    thoroughly(
      `has its base size from another origin, ${isPrivate ? 'if it is private too' : 'with CORS'}`,
      async () => {
        const other = await t.newSite({ scripts: false });
        const source = await writeFiles({ 'a.jpg': FILES['wide.jpg'] });
        const { middleware } = imageHandler({
          source,
          base: '/up/',
          cache: tempFolder(),
          quality: 80,
          private: isPrivate,
        });
        other.fault = (_path, request, response) => {
          middleware(request, response.setHeader('access-control-allow-origin', t.site.origin));
          return 'answered';
        };
        const head = TAGS({ manifest: `${other.origin}/up/mri-manifest.json`, worker: '' });
        await visit(
          t.tab,
          await t.site.page(`<mri-img src="${other.origin}/up/a.jpg" width="150" alt=""></mri-img>`, { head }),
        );
        assert.deepEqual(await facts(), [[1200, 800, 100]]);
      },
    );
  }
});
