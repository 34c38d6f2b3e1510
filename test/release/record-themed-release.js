// Made test/fixtures/release-097218f. It takes a built checkout of that commit: node record-themed-release.js <folder>
import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { launch } from '../support/browser.js';
import { icons, packKeys, showFromPacks, storedUrls, takenOver, visit } from '../support/e2e.js';
import { noise, png, solid, svg, writeFiles } from '../support/files.js';
import { foreignPyramid, sharpened } from '../support/pyramids.js';
import { Site, TAGS } from '../support/site.js';
import { readStorage } from '../support/storage.js';
import { themedFiles } from '../support/themes.js';
import { until } from '../support/until.js';
import * as release from './themed-release.js';

const released = (path) => join(process.argv[2], 'dist', path);
const fixture = (path) => join(release.THEMED_RELEASE, path);
const { build } = await import(pathToFileURL(released('src/build/index.js')));
const { rewriteSite } = await import(pathToFileURL(released('src/server/index.js')));

cpSync(released('browser'), fixture('browser'), { recursive: true });
const source = await writeFiles(
  {
    ...themedFiles(4),
    'tool.svg': svg(16, 'black'),
    'strip.png': png(6000, 8, `rgb(${release.STRIP_COLOR})`),
    'photo.jpg': noise(130, 90).jpeg().toBuffer(),
  },
  fixture('sources'),
);

const [browser, site] = await Promise.all([launch(), Site.start({ scripts: false })]);
cpSync(fixture('browser'), site.root, { recursive: true });
await build({ source, out: join(site.root, 'img'), ...release.BUILD_OPTIONS });
const foreign = await foreignPyramid(solid(300, 8, `rgb(${release.FOREIGN_COLOR})`), { width: 300, height: 8 });
cpSync(join(foreign, 'img'), join(site.root, 'hand'), { recursive: true });

await site.page('<img src="img/i3.png" alt=""><img src="img/photo.jpg" alt="">', {
  name: 'img.html',
  head: '<style>img { margin-right: 7px }</style>',
});
await site.page(release.markupOf(release.THEMED), { name: 'html.html' });
await rewriteSite(site.root, { img: true });
const url = await site.page(release.markupOf(release.THEMED) + release.PYRAMIDS, {
  head: '<link rel="mri-manifest" href="hand/mri-manifest.json">' + TAGS(),
});
cpSync(site.root, fixture('site'), { recursive: true });
for (const name of ['mri-img', 'mri-img.js', 'mri-sw.js']) rmSync(fixture('site/' + name), { recursive: true });

async function save(name, tab, { origin }) {
  // The cache of scripts belongs to one release, and the next one replaces it.
  const storage = await readStorage(tab, origin, (cache) => !cache.startsWith('mri-img scripts'));
  writeFileSync(fixture(name), JSON.stringify(storage, undefined, 1) + '\n');
}

const tab = await browser.newTab();
await visit(tab, await site.page('', { name: 'empty.html' }));
await takenOver(tab, 0);
await visit(tab, url);
await until(async () => (await storedUrls(tab)).filter((each) => each.includes('_files/')).length >= 2);
await tab.evaluate(() => history.pushState(null, '', 'routed'));
await tab.evaluate((html) => void (document.body.innerHTML = html), release.PYRAMIDS);
await sharpened(tab);
await visit(tab, await site.page(icons(4, 16), { name: 'batch.html' }));
await until(async () => (await packKeys(tab, 'hosts')).length);
await save('storage.json', tab, site);

// With no worker to take them over, the page keeps what it read from packs.
const bare = await Site.start({ scripts: false });
for (const folder of ['browser', 'site']) cpSync(fixture(folder), bare.root, { recursive: true });
bare.remove('mri-sw.js');
await showFromPacks(tab, bare, release.markupOf(release.PACKED));
await until(async () => (await packKeys(tab, 'packs')).length);
await save('storage-without-worker.json', tab, bare);

for (const each of [site, bare]) each.close();
await browser.close();
