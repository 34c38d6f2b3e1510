import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { adoptedChecks, fetched, inTask, isStepFor, photo } from '../support/adopted.js';
import { ENGINE } from '../support/browser.js';
import { useBrowser } from '../support/e2e.js';
import { eventually, until } from '../support/until.js';

const t = useBrowser();
const { open, shows } = adoptedChecks(t);
const BOX = 'p{width:120px;height:80px;margin:0}';
const files = () => [...new Set(fetched(t.site))];
const onlyStepFor = (need) => assert.ok(files().length === 1 && isStepFor(files()[0], need), `${files()} for ${need}`);

describe('a background', () => {
  it('keeps its size and its cascade, in sheets, <style> and style="", and no sheet is edited', async () => {
    const boxes = ['a', 'b', 'c', 'd'].map((name) => `<div class="${name}"></div>`).join('');
    const sheets = {
      'css/a.css':
        '@import url(b.css) layer(x); ::-moz-odd{top:0} .a{background:linear-gradient(#0000,#0000),url(../red.jpg);background-size:cover;background-position:center}',
      'css/b.css': '@media screen{.b{background-image:url("/gr\\65 en.jpg");background-position:-150px -150px}}',
    };
    await open(`${boxes}<div style='background:url("red.jpg") -270px -160px'></div>`, {
      head: '<link rel="stylesheet" href="css/a.css"><style>div{width:100px;height:100px}.c,.d{background:url(green.jpg) center}.d{background:rgb(30,60,200)}</style>',
      files: sheets,
    });
    await shows(['red', 'green', 'green', 'blue', 'red'], 'div');
    assert.ok(files().every(Number.isFinite) && files().includes(400) && files().includes(640), `${files()}`);
    for (const [path, text] of Object.entries(sheets))
      assert.equal(readFileSync(join(t.site.root, path), 'utf8'), text);
  });

  it('is measured where background-size allows, and gets sharper as its box grows', async () => {
    await open('<p></p>', { head: `<style>${BOX}p{background:url(red.jpg) center/cover}</style>` });
    await shows(['red'], 'p');
    onlyStepFor(120);
    await t.tab.evaluate(() => void (document.querySelector('p').style.height = '200px'));
    await until(() => isStepFor(files().at(-1), 300));
    assert.match(
      await t.tab.evaluate(() => getComputedStyle(document.querySelector('p')).backgroundImage),
      /^url\("[^"]+"\)$/,
    );
  });

  const SETTERS = {
    'a style that a script sets': () =>
      void (document.querySelector('p').style.background = 'url(red.jpg) center/cover'),
    'a <style> that a script adds': () =>
      document.head.insertAdjacentHTML('beforeend', '<style>p{background:url(red.jpg) center/cover}</style>'),
    'insertRule()': () => void document.styleSheets[0].insertRule('p{background:url(red.jpg) center/cover}'),
  };
  for (const [name, set] of Object.entries(SETTERS)) {
    it(`is swapped in ${name}`, async () => {
      await open('<p></p><script>0</script>', { head: `<style>${BOX}</style>` });
      await inTask(t.tab, set);
      await shows(['red'], 'p');
      onlyStepFor(120);
    });
  }

  it('leaves the other rules of its <style> alone, and goes when a framework removes that', async () => {
    await open('<p></p><button>A</button>', {
      head: `<style>${BOX}</style><style id="own">p{background:url(red.jpg) center}button{all:unset;padding:9px}</style>`,
    });
    await shows(['red'], 'p');
    const styles = await t.tab.evaluate(() => {
      const { paddingTop } = getComputedStyle(document.querySelector('button'));
      document.querySelector('#own').remove();
      return [paddingTop, getComputedStyle(document.querySelector('p')).backgroundImage];
    });
    assert.deepEqual(styles, ['9px', 'none']);
  });

  it('is swapped in a sheet with an integrity hash, and in a style that a policy allows by its hash', async () => {
    const sha = (text) => 'sha256-' + createHash('sha256').update(text).digest('base64');
    const [sheet, inline] = [`${BOX}p{background:url(red.jpg) center/cover}`, 'p+p{background:url(green.jpg) center}'];
    t.site.headers = { 'content-security-policy': `style-src 'self' '${sha(inline)}'` };
    const integrity = sha(sheet).replace(/[+/=]/g, (char) => `&#${char.charCodeAt(0)};`);
    await open(`<style>${inline}</style><p></p><p></p>`, {
      head: `<link rel="stylesheet" href="a.css" integrity="${integrity}">`,
      files: { 'a.css': sheet },
    });
    await shows(['red', 'green'], 'p');
    assert.ok(files().every(Number.isFinite), `${files()}`);
  });

  it('shows its original, as a poster does, on a host that has no AVIF or WebP', async () => {
    t.site.fault = (path) => (/\.(avif|webp)$/.test(path) ? { status: 404, body: '' } : undefined);
    await open('<p></p><video poster="green.jpg"></video>', {
      head: `<style>${BOX}p{background:url(red.jpg) center/cover}</style>`,
    });
    await shows(['red', 'green'], 'p, video');
  });
});

describe('a preload', () => {
  it('follows an image, a background and a poster, so that nothing is fetched twice', async () => {
    const preload = (name, rest = '') => `<link rel="preload" as="image" href="${name}.jpg" ${rest}>`;
    await open(
      '<img src="red.jpg" style="width:300px"><video poster="blue.jpg"></video><p style="background:url(green.jpg) center/cover;height:50px;width:50px">',
      {
        head: preload('red', 'fetchpriority="high"') + preload('green') + preload('blue'),
        files: { 'blue.jpg': photo('blue', 300, 200) },
      },
    );
    await shows(['red', 'blue', 'green'], 'img, video, p');
    assert.deepEqual(files().sort(), [300, 400, 640]);
    if (ENGINE === 'chromium') assert.equal(fetched(t.site).length, 3);
    await eventually(async () => assert.equal(await t.tab.evaluate(() => document.images[0].naturalWidth), 640));
  });
});
