import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import {
  api,
  assertShows,
  chromiumOnly,
  handWritten,
  iconFiles,
  icons,
  isKept,
  settled,
  stopWorker,
  takenOver,
  useBrowser,
  visit,
} from '../support/e2e.js';
import { until } from '../support/until.js';

const t = useBrowser();

/** Stops the worker while it waits for the first request that passes the test. */
async function stopDuring(test, start) {
  let isMet;
  t.site.fault = (...request) => test(...request) && (isMet = true) && 'hang';
  const work = start();
  await until(() => isMet);
  t.site.fault = () => undefined;
  await stopWorker(t.tab, t.site);
  return work;
}

const isHead = (pattern) => (path, request) => request.method === 'HEAD' && pattern.test(path);

async function controlled() {
  await visit(t.tab, await t.site.page('', { name: 'empty.html' }));
  await takenOver(t.tab, 0);
}

async function assertShowsOffline(url, count) {
  await takenOver(t.tab, count);
  t.site.offline = true;
  await visit(t.tab, url);
  await assertShows(t.tab, count, 32);
}

describe('a worker that the browser stops', chromiumOnly('stopping a worker that is at work'), () => {
  it('just after it has taken control still keeps the visit', async () => {
    await t.site.write(handWritten(2));
    const url = await t.site.page(icons(2, 32));
    await stopDuring(isHead(/\.png$/), () => visit(t.tab, url));
    await assertShowsOffline(url, 2);
  });

  it('after it has shown a picture, and before it has stored it, still keeps that', async () => {
    await t.site.write(handWritten(1));
    await controlled();
    const url = await t.site.page(icons(1, 32));
    await stopDuring(isHead(/\.png$/), () => visit(t.tab, url));
    await assertShowsOffline(url, 1);
  });

  it('before it has stored a page still keeps that', async () => {
    await t.site.build(iconFiles(1));
    await controlled();
    const url = await t.site.page(icons(1, 32));
    await stopDuring(isHead(/index\.html$/), () => visit(t.tab, url));
    await until(() => isKept(t.tab, url));
    await assertShowsOffline(url, 1);
  });

  it('in a prefetch lets that finish', async () => {
    await t.site.build(iconFiles(6), { packs: false });
    await controlled();
    const prefetch = () => api(t.tab, 'prefetch', { manifest: 'img/mri-manifest.json' });
    const { done, failed } = await stopDuring((path) => path.endsWith('.png'), prefetch);
    assert.deepEqual([done, failed, (await api(t.tab, 'cacheUsage')).variants], [6, [], 6]);
  });

  it('in a batch of icons is asked for that batch again', async () => {
    await t.site.build(iconFiles(6), { packs: false });
    await controlled();
    const url = await t.site.page(icons(6, 32));
    await stopDuring(
      (path) => path.endsWith('.png'),
      () => t.tab.goto(url),
    );
    await settled(t.tab);
    const schemes = await t.tab.evaluate(() =>
      [...document.querySelectorAll('mri-img')].map(({ status }) => status.picture.node.src.split(':')[0]),
    );
    assert.deepEqual(schemes, Array(6).fill('data'));
    await assertShowsOffline(url, 6);
  });
});
