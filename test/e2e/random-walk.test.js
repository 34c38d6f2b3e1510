import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import {
  colorsOnScreen,
  colorOf,
  iconFiles,
  icons,
  SIZES,
  stopWorker,
  storedUrls,
  takenOver,
  useBrowser,
  variants,
  visit,
  wipeStorage,
} from '../support/e2e.js';
import { TAGS } from '../support/site.js';

const COUNT = 6;
const STEPS = 200;
const SEED = Number(process.env.MRI_SEED ?? 20261220);

describe(`${STEPS} random steps from seed ${SEED}`, () => {
  const t = useBrowser();

  it('never show a broken image where a variant could be had, nor another image’s pixels', async () => {
    const { site, tab } = t;
    let state = SEED;
    const random = (below) => (state = (state * 48271) % 2147483647) % below;
    const releases = Array(COUNT).fill(0);
    /** Which image each file has ever belonged to. */
    const owners = new Map();
    let isFailing = false;
    /** Once storage is wiped, nothing is promised offline until the images have been seen again. */
    let isWiped = false;

    async function deploy() {
      await site.build(iconFiles(COUNT, releases));
      const { offline, fault } = site;
      Object.assign(site, { offline: false, fault: () => undefined });
      const { rows } = await (await fetch(site.origin + '/img/mri-manifest.json')).json();
      Object.assign(site, { offline, fault });
      rows.forEach(([, , hashes], index) => hashes.split(' ').forEach((hash) => owners.set(hash, index)));
    }

    await deploy();
    const url = await site.page(icons(COUNT, 32), { head: TAGS({ worker: 'mri-sw.js?pages&timeout=500' }) });
    await visit(tab, url);
    await takenOver(tab, COUNT);

    const steps = {
      visit: () => visit(tab, url),
      resize: () =>
        tab.evaluate(
          (width, first) =>
            Promise.allSettled(
              [...document.querySelectorAll('mri-img')]
                .slice(first)
                .map((each) => Object.assign(each, { width }).decode()),
            ).then(() => true),
          SIZES[random(SIZES.length)],
          random(COUNT),
        ),
      deploy: () => (releases[random(COUNT)]++, deploy()),
      offline: () => (site.offline = true),
      errors: () => (isFailing = true),
      recover: () => (site.offline = isFailing = false),
      stop: () => stopWorker(tab, site),
      wipe: () => wipeStorage(tab).then(() => (isWiped = true)),
    };
    const weights = { visit: 8, resize: 6, deploy: 3, offline: 2, errors: 1, recover: 4, stop: 2, wipe: 1 };
    const weighted = Object.entries(weights).flatMap(([name, weight]) => Array(weight).fill(name));
    site.fault = (path) => isFailing && path.startsWith('/img/') && { status: 500, body: '' };
    const history = [];
    let checked = 0;

    for (let step = 0; step < STEPS; step++) {
      const name = weighted[random(weighted.length)];
      const stored = (await storedUrls(tab)).map((each) => owners.get(/(\w+)\.\d+x/.exec(each)[1]));
      history.push(name);
      await steps[name]();
      if (name !== 'visit' && name !== 'resize') continue;

      const isOnline = !site.offline && !isFailing;
      const [shown, colors] = [await variants(tab), await colorsOnScreen(tab)];
      shown.forEach((variant, index) => {
        const where = `image ${index} after ${history.slice(-12).join(', ')} (step ${step})`;
        if (!variant)
          return assert.ok(
            isWiped && !(name === 'visit' && (isOnline || stored.includes(index))),
            `${where} is broken`,
          );
        const [red, green, blue] = colors[index];
        assert.equal(red, colorOf(index, 0)[0], `${where} has its own pixels`);
        assert.ok(
          SIZES.includes(green) && blue <= colorOf(index, 0, releases[index])[2],
          `${where} is one of its variants`,
        );
        checked++;
      });
      if (name === 'visit' && isOnline) isWiped = false;
    }
    assert.ok(checked > STEPS, 'most steps showed images');
  });
});
