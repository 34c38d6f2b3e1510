// Made test/fixtures/release-827978b. It takes a built checkout of that commit: node record-adopted-release.js <folder>
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { photo } from '../support/adopted.js';
import { launch } from '../support/browser.js';
import { writeFiles } from '../support/files.js';
import { isAllKept } from '../support/read-page.js';
import { Site } from '../support/site.js';
import { readStorage } from '../support/storage.js';
import { until } from '../support/until.js';
import { copyOf, fixture, ICON_COUNT } from './adopted-release.js';

const released = (path) => join(process.argv[2], 'dist', path);
const { build } = await import(pathToFileURL(released('src/build/index.js')));
const { adoptSite } = await import(pathToFileURL(released('src/server/index.js')));

const start = '<!doctype html><html lang="en"><head><meta charset="utf-8"><link rel="icon" href="data:,">';
const SHEET = 'p { height: 40px; margin: 0 }\n.sheet {\n  background: url("../green.jpg") center\n}\n';
await writeFiles(
  {
    'red.jpg': photo('red', 240, 160),
    'green.jpg': photo('green', 200, 200),
    'media/blue.jpg': photo('blue', 210, 140),
    'css/site.css': SHEET,
    'css/site.css.gz': gzipSync(SHEET),
    'index.html': `${start}<link rel="stylesheet" href="css/site.css">
<link rel="preload" as="image" href="green.jpg">
<style>.head { background: url(green.jpg) center }</style></head>
<body><img src="red.jpg" width="100" alt="" loading="eager"><p class="sheet"></p><p class="head"></p>
<p style="height:40px;background:url(red.jpg) center"></p>
<style>.body{background:url(media/blue.jpg) center;}</style><p class="body"></p>
<video poster="media/blue.jpg"></video></body></html>
`,
    'strict.html': `${start}<meta http-equiv="Content-Security-Policy" content="default-src 'self';img-src 'self' data:"></head>
<body><picture><source media="print" srcset="green.jpg"><img src="red.jpg" alt="" fetchpriority="high"></picture>
<img src="media/blue.jpg" alt=""></body></html>
`,
  },
  fixture('original'),
);
const cache = fixture('cache');
await adoptSite(fixture('original'), { cache, out: fixture('adopted') });
await adoptSite(fixture('original'), { cache, out: fixture('adopted-offline'), offline: true });

const icons = Array.from({ length: ICON_COUNT }, (_, i) => [
  `i${i}.svg`,
  `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24"><path d="M0 0h24v${20 + i / 100}H0z"/></svg>`,
]);
const source = await writeFiles({ ...Object.fromEntries(icons), 'photo.jpg': photo('red', 240, 160) });
await build({ source, out: fixture('build'), monochrome: ['*.svg'] });
cpSync(released('browser'), fixture('browser'), { recursive: true });

const [browser, site] = await Promise.all([launch(), Site.start({ scripts: false })]);
copyOf('adopted-offline', site.root);
const tab = await browser.newTab();
await tab.goto(site.origin + '/index.html');
await until(() => isAllKept(tab));
await tab.evaluate(() => history.pushState(null, '', 'routed'));
await until(() => tab.evaluate(async () => !!(await caches.match(location.href))));
const storage = await readStorage(tab, site.origin, () => true);
writeFileSync(fixture('storage.json'), JSON.stringify(storage, undefined, 1) + '\n');
site.close();
await browser.close();
