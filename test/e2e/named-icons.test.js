import assert from 'node:assert/strict';
import { describe } from 'node:test';
import { violations } from '../support/axe.js';
import {
  api,
  colorsOnScreen,
  settled,
  storedUrls,
  takenOver,
  useBrowser,
  visit,
  visitBeforeWorker,
} from '../support/e2e.js';
import { png } from '../support/files.js';
import { iconTags, named, square, strokedSet } from '../support/shapes.js';
import { TAGS } from '../support/site.js';
import { eventually, until } from '../support/until.js';
import { it, variations } from '../support/variations.js';

const t = useBrowser();
const [RED, GREEN, BLUE] = [
  [255, 0, 0],
  [0, 255, 0],
  [0, 0, 255],
];
const SET = { 'save.svg': square('#f00'), 'bin.svg': square('#0f0'), 'solid/café.svg': square('#00f') };
const ALIASES = { 'mri-icons.json': '{ "aliases": { "trash": "bin" }, "tags": { "bin": ["garbage"] } }' };

const build = (files = SET, site = t.site, options = {}) => site.build(files, { prefix: 'ui', ...options }, 'ui');
const requests = (site = t.site) => site.log.map(({ path }) => path).filter((path) => !path.endsWith('.html'));
const LISTEN = `<script>warnings = []; console.warn = (text) => warnings.push(text); events = [];
  for (const type of ['mri-size', 'load', 'error']) document.addEventListener(type, ({ target }) => target.icon && events.push(target.icon + ' ' + type), true)</script>`;

describe('<mri-img icon>', () => {
  it('shows icons and aliases from a CDN with one small script, and fetches no other icon', async () => {
    const cdn = await t.newSite({ scripts: false });
    cdn.headers = { 'access-control-allow-origin': '*' };
    await build({ ...SET, ...ALIASES, 'unused.svg': square() }, cdn, { prefix: 'theirs' });
    const body = LISTEN + named('save') + named('trash') + named('solid/cafe\u0301') + named('save');
    await visit(t.tab, await t.site.page(body, { head: iconTags({ href: cdn.origin + '/ui/mri-manifest.json' }) }));
    assert.deepEqual(await colorsOnScreen(t.tab), [RED, GREEN, BLUE, RED]);
    assert.deepEqual(requests(), ['/mri-icon.js']);
    assert.deepEqual(
      requests(cdn)
        .map((path) => path.split('/').at(-1))
        .sort(),
      ['mri-manifest.json', 'save.json', 'solid__café.json', 'trash.json'],
    );
    const events = await t.tab.evaluate(() => window.events.filter((each) => each.includes('trash')));
    assert.deepEqual(events, ['ui:trash mri-size', 'ui:trash load']);
  });

  it('fetches many icons of one group in one request', async () => {
    await build(strokedSet(60));
    await visit(
      t.tab,
      await t.site.page(Array.from({ length: 50 }, (_, i) => named(`s${i}a`)).join(''), { head: iconTags() }),
    );
    assert.equal(requests().length, 3);
    assert.equal(
      await t.tab.evaluate(() => document.body.lastChild.shadowRoot.querySelector('circle').getAttribute('r')),
      '0.50',
    );
  });

  it('paints an icon that has been shown before in its first frame', async () => {
    await build();
    await visit(t.tab, await t.site.page(named('save') + named('bin'), { head: iconTags() }));
    const fills = await t.tab.evaluate(async () => {
      const [old, fresh] = [document.querySelector('mri-img'), document.createElement('mri-img')];
      old.icon = 'ui:bin';
      fresh.icon = 'ui:save';
      document.body.append(fresh);
      await new Promise(requestAnimationFrame);
      return [old, fresh].map(({ shadowRoot }) => shadowRoot.querySelector('rect').getAttribute('fill'));
    });
    assert.deepEqual(fills, ['#0f0', '#f00']);
  });

  it('is decoration unless it has a name', async () => {
    await build();
    const body = `<main><h1>Icons</h1><button>${named('save')} Save</button><button>${named('bin', 'alt="Delete"')}</button></main>`;
    await visit(t.tab, await t.site.page(body, { head: iconTags() }));
    assert.deepEqual(await violations(t.tab), []);
    const said = await t.tab.evaluate(() =>
      [...document.querySelectorAll('mri-img')].map(({ shadowRoot: { firstChild }, draggable }) => [
        firstChild.ariaHidden,
        firstChild.ariaLabel,
        draggable,
      ]),
    );
    assert.deepEqual(said, [
      ['true', null, false],
      [null, 'Delete', false],
    ]);
  });

  it('suggests the nearest name, and says how to link an unknown set', async () => {
    await build();
    await visit(
      t.tab,
      await t.site.page(LISTEN + named('svae') + named('../../secret') + '<mri-img icon="no:save"></mri-img>', {
        head: iconTags(),
      }),
    );
    const { warnings, events } = await t.tab.evaluate(() => ({
      warnings: window.warnings.join('\n'),
      events: window.events,
    }));
    assert.match(warnings, /There is no icon "ui:svae"\. Did you mean "ui:save"\?/);
    assert.match(warnings, /data-prefix="no"/);
    assert.deepEqual(events.sort(), ['no:save error', 'ui:../../secret error', 'ui:svae error']);
    assert.deepEqual(
      requests().filter((path) => !/^\/(ui\/mri-|mri-i)/.test(path)),
      [],
    );
  });

  it('comes when a failing host is back', async () => {
    await build();
    t.site.fault = (path) => (path.startsWith('/ui/') ? { status: 502, body: '' } : undefined);
    await visit(t.tab, await t.site.page(LISTEN + named('save'), { head: iconTags() }));
    t.site.fault = () => undefined;
    await eventually(async () => assert.deepEqual(await colorsOnScreen(t.tab), [RED]));
    assert.deepEqual(await t.tab.evaluate(() => window.events), ['ui:save error', 'ui:save mri-size', 'ui:save load']);
  });

  it('runs and fetches nothing that a set holds', async () => {
    await build();
    const bodies = [
      '<image href="/taken"/>',
      '<rect onclick="ran=1" mask="url(/taken)"/>',
      '<script>ran=1</script>',
      '<g><animate onbegin="ran=1" attributeName="x" dur="1s"/></g>',
    ];
    const head = '<svg viewBox="0 0 1 1" onload="ran=1" fill="red;position:fixed">';
    t.site.fault = (path) => {
      const body = bodies[/_files\/z(\d)\.json/.exec(path)?.[1]];
      return body && { status: 200, body: JSON.stringify(['a', body, head]) };
    };
    await visit(t.tab, await t.site.page([...bodies.keys()].map((i) => named('z' + i)).join(''), { head: iconTags() }));
    await colorsOnScreen(t.tab);
    assert.deepEqual(
      await t.tab.evaluate(() => [window.ran ?? 0, getComputedStyle(document.body.lastChild).position]),
      [0, 'static'],
    );
    assert.ok(!requests().includes('/taken'));
    assert.equal(requests().filter((path) => /_files\/z\d\.json/.test(path)).length, bodies.length);
  });

  for (const scripts of variations([
    ['mri-icon.js'],
    ['mri-img.js'],
    ['mri-icon.js', 'mri-img.js'],
    ['mri-img.js', 'mri-icon.js'],
  ])) {
    it(`changes between an icon and a picture, with ${scripts.join(' and ')}`, async () => {
      await build();
      await t.site.build({ 'p.png': png(40, 40, '#00f') });
      const head = iconTags({ script: scripts[0] }) + TAGS({ worker: '' }).replace('mri-img.js', scripts.at(-1));
      await visit(t.tab, await t.site.page(named('save') + '<mri-img src="img/p.png" alt=""></mri-img>', { head }));
      assert.deepEqual(await colorsOnScreen(t.tab), [RED, BLUE]);
      const heights = await t.tab.evaluate(async () => {
        const [first, second] = document.querySelectorAll('mri-img');
        Object.assign(first, { icon: null, src: 'img/p.png' });
        second.icon = 'ui:bin';
        await Promise.all([first.decode(), second.decode()]);
        return [first.offsetHeight, second.offsetHeight];
      });
      assert.deepEqual(
        [heights, await colorsOnScreen(t.tab)],
        [
          [40, 16],
          [BLUE, GREEN],
        ],
      );
      assert.equal(requests().filter((path) => path === '/mri-img.js').length, 1);
    });
  }
});

describe('icons offline', () => {
  const openDialog = () => t.tab.evaluate(() => document.querySelector('dialog').show());

  for (const script of variations(['mri-icon.js', 'mri-img.js'])) {
    it(`are there after one visit with ${script}, hidden ones too, and none is downloaded twice`, async () => {
      await build({ ...SET, 'coin.png': png(16, 16, '#00f') });
      const url = await t.site.page(`${named('save')}<dialog>${named('bin')}${named('coin')}</dialog>`, {
        head: iconTags({ script, worker: 'mri-sw.js?pages' }),
      });
      await visitBeforeWorker(t, url);
      await takenOver(t.tab, 3);
      assert.deepEqual(
        requests().filter((path) => path.endsWith('.svg')),
        [],
      );
      await eventually(async () => {
        const kept = await t.tab.evaluate(async () =>
          (await Promise.all((await caches.keys()).map(async (name) => (await caches.open(name)).keys())))
            .flat()
            .map((each) => each.url)
            .join(),
        );
        for (const name of [script, 'look-up-icon']) assert.ok(kept.includes(name), name);
      });
      t.site.offline = true;
      await visit(t.tab, url);
      await openDialog();
      await eventually(async () => assert.deepEqual(await colorsOnScreen(t.tab), [RED, GREEN, BLUE]));
    });
  }

  it('include a hidden one that has a src', async () => {
    await t.site.build(SET, {});
    const url = await t.site.page(
      '<mri-img src="img/save.svg" alt=""></mri-img><dialog><mri-img src="img/bin.svg" alt=""></mri-img></dialog>',
    );
    await visit(t.tab, url, 1);
    await takenOver(t.tab, 2);
    t.site.offline = true;
    await visit(t.tab, url, 1);
    await openDialog();
    await settled(t.tab);
    assert.deepEqual(await colorsOnScreen(t.tab), [RED, GREEN]);
  });

  for (const [kind, options, most] of variations([
    ['named set', { prefix: 'ui' }, 1],
    ['table', { monochrome: ['*'] }, 64],
  ])) {
    it(`cost at most ${most} when one icon of a saved ${kind} changes`, async () => {
      const files = strokedSet(300);
      await t.site.build(files, options, 'ui');
      const url = await t.site.page('', { head: iconTags({ script: 'mri-img.js', worker: 'mri-sw.js?pages' }) });
      await visit(t.tab, url);
      await takenOver(t.tab, 0);
      await api(t.tab, 'prefetch', { manifest: 'ui/mri-manifest.json' });
      const before = await storedUrls(t.tab);
      await t.site.build({ ...files, 's7a.svg': files['s7a.svg'].replace('M0 12', 'M0 11') }, options, 'ui');
      await visit(t.tab, url);
      const changed = await until(async () => {
        const now = await storedUrls(t.tab);
        return (
          now.length === 300 &&
          now.some((each) => !before.includes(each)) &&
          now.filter((each) => !before.includes(each))
        );
      });
      assert.ok(changed.length <= most, `${changed.length} were fetched again`);
    });
  }
});

describe('the catalogue', () => {
  const names = () =>
    t.tab.evaluate(() => [...document.querySelectorAll('.icons button')].map((each) => each.textContent.trim()));
  const type = (text) =>
    t.tab.evaluate(
      (value) => Object.assign(document.querySelector('[type=search]'), { value }).dispatchEvent(new Event('input')),
      text,
    );

  it('searches names, aliases and tags with the best match first, and gives the tag', async () => {
    await build(
      { ...SET, ...ALIASES, 'binary.svg': square(), 'a-bin.svg': square(), 'cabinet.svg': square() },
      t.site,
      { catalogue: true },
    );
    await t.tab.goto(t.site.origin + '/ui/index.html');
    await until(async () => (await names()).length === 6);
    await settled(t.tab);
    assert.deepEqual(await violations(t.tab), []);
    for (const [query, expected] of Object.entries({
      bin: ['bin', 'a-bin', 'binary', 'cabinet'],
      Trash: ['bin'],
      garb: ['bin'],
      'café solid': ['solid/café'],
    })) {
      await type(query);
      assert.deepEqual(await names(), expected);
    }
    assert.deepEqual(await colorsOnScreen(t.tab), [BLUE]);
    await t.tab.evaluate(() =>
      document.querySelector('[type=search]').dispatchEvent(new KeyboardEvent('keydown', { key: 'Enter' })),
    );
    await eventually(async () =>
      assert.equal(
        await t.tab.evaluate(() => document.querySelector('.tag').value),
        '<mri-img icon="ui:solid/café"></mri-img>',
      ),
    );
  });
});
