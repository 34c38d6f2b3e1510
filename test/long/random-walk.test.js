import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { ENGINE } from '../support/browser.js';
import {
  api,
  colorsOnScreen,
  isKept,
  colorOf,
  iconFiles,
  icons,
  settled,
  SIZES,
  stopWorker,
  storedUrls,
  takenOver,
  useBrowser,
  variants,
  visit,
  wipeStorage,
} from '../support/e2e.js';
import { AVATAR, avatarAnswer, logIn, userOf, USERS } from '../support/logins.js';
import { TAGS } from '../support/site.js';
import { allowStorageFaults, failStorage } from '../support/storage-faults.js';
import { until } from '../support/until.js';

const COUNT = 6;
const STEPS = 200;
/** Only Chromium's driver can stop a worker that is at work. */
const stopsAtWork = ENGINE === 'chromium';
const SEED = Number(process.env.MRI_SEED ?? 20261220);

describe(`${STEPS} random steps from seed ${SEED}`, () => {
  const t = useBrowser();

  it('never show a broken image where a variant could be had, nor another image’s pixels, nor another user’s', async () => {
    const { site, tab } = t;
    let state = SEED;
    const random = (below) => (state = (state * 48271) % 2147483647) % below;
    const releases = Array(COUNT).fill(0);
    /** Which image each file has ever belonged to. */
    const owners = new Map();
    let isFailing = false;
    /** Once storage is wiped, nothing is promised offline until the images have been seen again. */
    let isWiped = false;
    let user;

    async function deploy() {
      await site.build(iconFiles(COUNT, releases));
      const { offline, fault } = site;
      Object.assign(site, { offline: false, fault: () => undefined });
      const { rows } = await (await fetch(site.origin + '/img/mri-manifest.json')).json();
      Object.assign(site, { offline, fault });
      rows.forEach(([, , hashes], index) => hashes.split(' ').forEach((hash) => owners.set(hash, index)));
    }

    await deploy();
    await allowStorageFaults(site);
    await site.write({ 'me/mri-manifest.json': JSON.stringify({ version: 1, images: { 'me.png': AVATAR } }) });
    const head =
      '<link rel="mri-manifest" href="me/mri-manifest.json">' +
      TAGS({ worker: 'mri-sw.js?pages&keepPrivate&timeout=500' });
    const url = await site.page(icons(COUNT, 32) + '<mri-img src="me/me.png" alt="" width="32"></mri-img>', { head });
    /** The worker is stopped when the server has had this many more requests, whatever it is doing then. */
    let untilStop = 0;
    let stopping;
    site.fault = (path, request) => {
      if (path.startsWith('/img/') && !--untilStop) return (stopping = stopWorker(tab, site));
      if (isFailing && /^\/(img|me)\//.test(path)) return { status: 500, body: '' };
      return /^\/me\/.*png$/.test(path) && avatarAnswer(path, userOf(site, request), { vary: 'cookie' });
    };
    await visit(tab, url);
    await takenOver(tab, COUNT);

    /** An app that logs out properly clears the cache. Logging in over another user, as after a lapsed session, does not. */
    async function switchUser(next) {
      if (site.offline || isFailing) return;
      if (!next) await api(tab, 'clearCache');
      await logIn(tab, site, (user = next));
      await visit(tab, url);
      await until(() => isKept(tab, url));
      isWiped = false;
    }

    const steps = {
      login: () => switchUser(Object.keys(USERS)[random(2)]),
      logout: () => switchUser(undefined),
      glitch: () => failStorage(tab, { name: ['InvalidStateError', 'UnknownError'][random(2)], times: 1 }),
      async visit() {
        await tab.goto(url);
        if (stopsAtWork && !random(3)) await stopWorker(tab, site);
        await settled(tab);
      },
      resize: () =>
        tab.evaluate(
          (width, first) =>
            Promise.allSettled(
              [...document.querySelectorAll('mri-img')]
                .slice(first, -1)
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
    const weights = {
      visit: 8,
      resize: 6,
      deploy: 3,
      offline: 2,
      errors: 1,
      recover: 4,
      stop: 2,
      wipe: 1,
      glitch: 3,
      login: 2,
      logout: 1,
    };
    const weighted = Object.entries(weights).flatMap(([name, weight]) => Array(weight).fill(name));
    const history = [];
    let checked = 0;
    let avatars = 0;

    for (let step = 0; step < STEPS; step++) {
      const name = weighted[random(weighted.length)];
      const stored = (await storedUrls(tab)).map((each) => owners.get(/(\w+)\.\d+x/.exec(each)?.[1]));
      history.push(name);
      untilStop = name === 'resize' && stopsAtWork ? random(4) : 0;
      await steps[name]();
      untilStop = 0;
      await stopping;
      if (!['visit', 'resize', 'login', 'logout'].includes(name)) continue;

      const isOnline = !site.offline && !isFailing;
      const [shown, colors] = [await variants(tab), await colorsOnScreen(tab)];
      const avatar = shown.pop() && colors.at(-1);
      const when = `after ${history.slice(-12).join(', ')} (step ${step})`;
      if (avatar || (name === 'visit' && isOnline))
        assert.deepEqual(avatar ?? undefined, USERS[user], `the avatar ${when}`);
      if (avatar) avatars++;
      shown.forEach((variant, index) => {
        const where = `image ${index} ${when}`;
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
    assert.ok(checked > STEPS && avatars > 10, 'most steps showed images, and some a private one');
  });
});
