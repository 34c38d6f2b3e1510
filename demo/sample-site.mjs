// Runs `mri-img site` on a real theme, Start Bootstrap's Clean Blog (MIT), and links its report from the gallery.
import { readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { adoptSite } from '../dist/src/server/index.js';
import { summaryOf } from '../dist/src/rewrite/site/summary.js';

const SITE = join(import.meta.dirname, '../node_modules/startbootstrap-clean-blog/dist');
const LINK = `<p>To change no tag, run <code>mri-img site</code>. <a href="report.html">See what it did for a sample blog</a>.</p>`;

export async function addReport(gallery) {
  console.log('Running "mri-img site" on a sample blog. The first time, this takes half a minute.');
  console.log(summaryOf(await adoptSite(SITE, { out: join(gallery, 'blog'), report: join(gallery, 'report.html') })));

  const page = join(gallery, 'index.html');
  const { atime, mtime } = statSync(page);
  writeFileSync(page, readFileSync(page, 'utf8').replace('</header>', `${LINK}</header>`));
  utimesSync(page, atime, mtime);
}
