// Records what the released scripts store on one visit. Run it once, when a release is pinned.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { launch } from '../support/browser.js';
import { api, takenOver, visit } from '../support/e2e.js';
import { Site } from '../support/site.js';
import { readStorage } from '../support/storage.js';
import { until } from '../support/until.js';
import { PINNED, RELEASE, SEEN, useReleasedScripts, writeVisitedSite } from './released-site.js';

const [browser, site] = await Promise.all([launch(), Site.start({ scripts: false })]);
const tab = await browser.newTab();
useReleasedScripts(site);
await visit(tab, await writeVisitedSite(site));
await takenOver(tab, SEEN.length + 1);
await until(() => tab.evaluate(async () => !!(await caches.match('site.css'))));
for (const [src, width] of PINNED) await api(tab, 'prefetch', src, { sizes: [width] });

// The cache of scripts belongs to one release, and the next one replaces it.
const storage = await readStorage(tab, site.origin, (name) => name.startsWith('mri-img pages'));
writeFileSync(join(RELEASE, 'storage.json'), JSON.stringify(storage, undefined, 1) + '\n');
site.close();
await browser.close();
