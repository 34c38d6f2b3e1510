import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { check } from 'mri-img/build';
import { adopt, colorName } from '../support/adopted.js';
import { colorsOnScreen, useBrowser, visit } from '../support/e2e.js';
import { snapshot, tempFolder, writeFiles } from '../support/files.js';
import { installOverStorage } from '../support/storage.js';
import { eventually } from '../support/until.js';
import { copyOf, fixture, ICON_COUNT, SHOWN } from './adopted-release.js';

const t = useBrowser();

const shows = (selector, names) =>
  eventually(async () => assert.deepEqual((await colorsOnScreen(t.tab, selector)).map(colorName), names));

describe('the build of release 827978b', () => {
  it('passes check, and shows its AVIF photo and an icon from a table', async () => {
    const { images, errors } = await check(copyOf('build', join(t.site.root, 'img')));
    assert.deepEqual([images, errors], [ICON_COUNT + 1, []]);
    const body =
      '<mri-img src="img/photo.jpg" alt=""></mri-img><mri-img src="img/i7.svg" alt="" style="color:rgb(30,170,60)"></mri-img>';
    await visit(t.tab, await t.site.page(body));
    await shows('mri-img', ['red', 'green']);
  });
});

describe('a site that release 827978b adopted', () => {
  it('is adopted again with its cache, whose 10-bit files are made anew', async () => {
    const root = await writeFiles({
      'index.html': '<!doctype html><img src="red.jpg">',
      'red.jpg': readFileSync(fixture('original/red.jpg')),
    });
    const options = { cache: copyOf('cache'), quality: undefined };
    const runs = [await adopt(root, options), await adopt(root, options)];
    assert.deepEqual(
      runs.map(({ pictures, encoded }) => [pictures, encoded]),
      [
        [1, 1],
        [1, 0],
      ],
    );
  });

  for (const name of ['adopted', 'adopted-offline']) {
    it(`loses that release’s edits, in sheets too, and is put back to the byte: ${name}`, async () => {
      const [again, undone, fresh] = [copyOf(name), copyOf(name), copyOf('original')];
      for (const root of [again, fresh]) await adopt(root);
      assert.deepEqual(snapshot(again), snapshot(fresh));
      await adopt(undone, { undo: true });
      assert.deepEqual(snapshot(undone), snapshot(fixture('original')));
    });
  }

  it('keeps a style that was edited by hand', async () => {
    const root = copyOf('adopted');
    const text = () => readFileSync(join(root, 'index.html'), 'utf8');
    await writeFiles({ 'index.html': text().replace('height:40px', 'height:300px') }, root);
    await adopt(root, { undo: true });
    assert.equal(text(), readFileSync(fixture('original/index.html'), 'utf8').replace('height:40px', 'height:300px'));
  });

  it('is accepted as the --out of its own source, and of no other', async () => {
    const [out, fresh] = [copyOf('adopted'), tempFolder()];
    const other = await writeFiles({
      'index.html': '<!doctype html>Another site',
      'css/site.css': readFileSync(join(out, 'css/site.css')),
    });
    await assert.rejects(adopt(other, { out }), { code: 'output-conflict' });
    for (const each of [out, fresh]) await adopt(fixture('original'), { out: each });
    assert.deepEqual(snapshot(out), snapshot(fresh));
  });

  it('shows its backgrounds to a visitor who has cached the sheet that it edited', async () => {
    await adopt(copyOf('adopted', t.site.root));
    await t.site.write({ 'css/site.css': readFileSync(fixture('adopted/css/site.css')) });
    await t.tab.goto(t.site.origin + '/index.html');
    await shows(SHOWN.selector, SHOWN.colors);
  });

  it('opens offline under today’s worker, from what the earlier one stored', async () => {
    const out = tempFolder();
    await adopt(fixture('original'), { out, offline: true });
    await t.site.write({ 'mri-site-sw.js': readFileSync(join(out, 'mri-site-sw.js')) });
    await installOverStorage(t, JSON.parse(readFileSync(fixture('storage.json'))), 'mri-site-sw.js');
    for (const path of ['/index.html', '/routed']) {
      await t.tab.goto(t.site.origin + path);
      await shows(SHOWN.selector, SHOWN.colors);
    }
  });
});
