// Made test/fixtures/release-510dcf9. It takes a built checkout of that commit: node record-uploads-release.js <folder>
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { photo } from '../support/adopted.js';
import { launch } from '../support/browser.js';
import { api, htmlAnswer, isKept, takenOver, visit } from '../support/e2e.js';
import { noise, png, svg, writeFiles } from '../support/files.js';
import { AVIF } from '../support/handler.js';
import { AVATAR, avatarAnswer } from '../support/logins.js';
import { isAllKept } from '../support/read-page.js';
import { Site, TAGS } from '../support/site.js';
import { readStorage } from '../support/storage.js';
import { until } from '../support/until.js';
import { copyOf, fixture, SAVED, SECRET, UPLOAD_PAGE } from './uploads-release.js';

const released = (path) => join(process.argv[2], 'dist', path);
const { build } = await import(pathToFileURL(released('src/build/index.js')));
const { adoptSite } = await import(pathToFileURL(released('src/server/index.js')));
const { imageHandler } = await import(pathToFileURL(released('src/handler/index.js')));

async function gifWithComment(width) {
  const gif = await noise(width, 20).gif().toBuffer();
  return Buffer.concat([gif.subarray(0, -1), Buffer.from(`!\xfe\x0b${SECRET}\0;`, 'latin1')]);
}

const start = '<!doctype html><html lang="en"><head><meta charset="utf-8"><link rel="icon" href="data:,"></head><body>';
await writeFiles(
  {
    'original/red.jpg': photo('red', 240, 160),
    'original/members/green.jpg': photo('green', 200, 200),
    'original/index.html': `${start}<img src="red.jpg" width="100" alt=""><img src="members/green.jpg" alt=""><script>0</script>\n`,
    'uploads/a.jpg': photo('red', 240, 160),
    'uploads/b.jpg': photo('blue', 210, 140),
    'uploads/c.gif': gifWithComment(140),
    'sources/photo.jpg': photo('red', 240, 160),
    'sources/wide.gif': gifWithComment(140),
    'sources/icon.gif': gifWithComment(20),
    'sources/alert-16.svg': svg(16),
    'sources/alert-24.svg': svg(24),
    'sources/save.png': png(16),
  },
  fixture(''),
);
const cache = fixture('cache');
await adoptSite(fixture('original'), { cache, out: fixture('mirror'), offline: true });
await adoptSite(copyOf('original', fixture('adopted')), { cache });
await build({ source: fixture('sources'), out: fixture('build') });
cpSync(released('browser'), fixture('browser'), { recursive: true });

const handler = imageHandler({ source: fixture('uploads'), base: '/up/', cache });
for (const path of ['c.gif', 'c.gif?mri=1x'])
  await handler.fetch(new Request(`http://a/up/${path}`, { headers: AVIF }));

const browser = await launch();
async function record(name, folder, work) {
  const [site, tab] = await Promise.all([Site.start({ scripts: false }), browser.newTab()]);
  copyOf(folder, site.root);
  await work(site, tab);
  const storage = await readStorage(tab, site.origin, (each) => !each.startsWith('mri-img scripts'));
  writeFileSync(fixture(name), JSON.stringify(storage, undefined, 1) + '\n');
  site.close();
}

await record('storage-site.json', 'mirror', async (site, tab) => {
  await tab.goto(site.origin + '/index.html');
  await until(() => isAllKept(tab));
});

// Nothing marks the account page and the avatar as one user's, so this release took them for everybody's.
await record('storage.json', 'browser', async (site, tab) => {
  site.fault = (path, request, response) => {
    if (path === '/account') return htmlAnswer('ann', { etag: '"ann"' });
    if (/me.*png$/.test(path)) return avatarAnswer(path, 'ann', { etag: '"ann"' });
    return path.startsWith('/up/') ? (handler.middleware(request, response), 'answered') : undefined;
  };
  await site.write({ 'img/mri-manifest.json': JSON.stringify({ version: 1, images: { 'me.png': AVATAR } }) });
  await visit(tab, await site.page(UPLOAD_PAGE, { head: TAGS({ manifest: 'up/mri-manifest.json' }) }));
  await takenOver(tab, 1);
  await api(tab, 'prefetch', SAVED.src, { sizes: [SAVED.width], group: SAVED.group });
  await visit(tab, await site.page('<mri-img src="img/me.png" width="32" alt=""></mri-img>', { name: 'me.html' }));
  await takenOver(tab, 3);
  await tab.goto(site.origin + '/account');
  await until(() => isKept(tab, '/account'));
});
await browser.close();
