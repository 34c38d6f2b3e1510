import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import {
  api,
  assertShows,
  chromiumOnly,
  colorsOnScreen,
  iconFiles,
  icons,
  isKept,
  settled,
  takenOver,
  useBrowser,
  visit,
} from '../support/e2e.js';
import { svg } from '../support/files.js';
import { TAGS } from '../support/site.js';
import { eventually, until } from '../support/until.js';

const t = useBrowser();

const moduleOf = (url) => /([a-z-]+?)(-[\da-f]{8})?\.js$/.exec(url)[1];

const keptModules = async () =>
  (
    await t.tab.evaluate(async () => {
      const names = (await caches.keys()).filter((name) => /scripts|cdn/.test(name));
      const keys = await Promise.all(names.map(async (name) => (await caches.open(name)).keys()));
      return [...new Set(keys.flat().map(({ url }) => url))];
    })
  )
    .map(moduleOf)
    .sort();

const keeps = (...names) => eventually(async () => assert.deepEqual(await keptModules(), names));

describe('the worker keeps', () => {
  it('no more code than a page of built pictures has loaded', async () => {
    await t.site.build(iconFiles(1));
    await visit(t.tab, await t.site.page(icons(1, 32)));
    await takenOver(t.tab, 1);
    await keeps('deferred', 'mri-img', 'register-ready');
    const downloaded = t.site.log.filter(({ path }) => path.endsWith('.js')).map(({ path }) => moduleOf(path));
    assert.deepEqual([...new Set(downloaded)].sort(), ['deferred', 'mri-img', 'mri-sw', 'register-ready']);
  });

  it('what a first visit has loaded, though the browser’s list of timings was full', async () => {
    await t.site.build(iconFiles(1));
    const head = '<script>performance.setResourceTimingBufferSize(0)</script>' + TAGS();
    const url = await t.site.page(icons(1, 32, 'effect="tinted(lime, 1)"'), { head });
    await visit(t.tab, url);
    await takenOver(t.tab, 1);
    await keeps('deferred', 'effect-source', 'mri-img', 'register-ready');
    t.site.offline = true;
    await visit(t.tab, url);
    assert.deepEqual(await colorsOnScreen(t.tab), [[0, 255, 0]]);
  });

  it('what a prefetched picture needs, though no page has shown one like it', async () => {
    await t.site.build({ 'dot.svg': svg(16, 'black') }, { monochrome: ['*'] }, 'ink');
    const url = await t.site.page('', { head: TAGS({ manifest: '' }) });
    await visit(t.tab, url);
    await takenOver(t.tab, 0);
    await api(t.tab, 'prefetch', { manifest: 'ink/mri-manifest.json' });
    await until(async () => (await keptModules()).includes('monochrome'));
    t.site.offline = true;
    await visit(t.tab, url);
    await api(t.tab, 'configure', { manifests: ['ink/mri-manifest.json'] });
    await t.tab.evaluate(
      () => void (document.body.innerHTML = '<mri-img src="ink/dot.svg" alt="" style="color:red"></mri-img>'),
    );
    await settled(t.tab);
    assert.deepEqual(await colorsOnScreen(t.tab), [[255, 0, 0]]);
  });

  it('a script that comes from a CDN, where the site has only the worker', async () => {
    const cdn = await t.newSite({ folder: 'v1' });
    cdn.headers = { 'access-control-allow-origin': '*' };
    for (const path of ['mri-img.js', 'mri-img']) t.site.remove(path);
    await t.site.build(iconFiles(1));
    const head = TAGS().replace('src="', `src="${cdn.origin}/v1/`);
    const url = await t.site.page(icons(1, 32), { head });
    await visit(t.tab, url);
    await keeps('deferred', 'mri-img', 'register-ready');
    await until(
      async () =>
        (await isKept(t.tab, url)) &&
        t.tab.evaluate(
          async (script) => (await (await import(script)).cacheUsage()).variants,
          `${cdn.origin}/v1/mri-img.js`,
        ),
    );
    t.site.offline = cdn.offline = true;
    await visit(t.tab, url);
    await assertShows(t.tab, 1, 32);
  });
});

describe('a page that is opened with a login in its URL', () => {
  it('shows its pictures, and keeps them', chromiumOnly('a login without a prompt'), async () => {
    await t.site.build(iconFiles(1));
    const url = await t.site.page(icons(1, 32));
    t.site.fault = (_path, { headers }) =>
      !headers.authorization && { status: 401, body: '', headers: { 'www-authenticate': 'Basic realm="demo"' } };
    await visit(t.tab, url.replace('//', '//guest:demo@'));
    await assertShows(t.tab, 1, 32);
    await until(() => t.tab.evaluate(async () => (await (await import('/mri-img.js')).cacheUsage()).variants === 1));
  });
});
