import assert from 'node:assert/strict';
import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe } from 'node:test';
import { screenshot, takenOver, useBrowser, visit } from '../support/e2e.js';
import { pixelsOf, ROOT, tempFolder } from '../support/files.js';
import { cloudFront, nginx } from '../support/hosts.js';
import { blocksOf } from '../support/manual.js';
import { shell } from '../support/run.js';
import { it, variations } from '../support/variations.js';

const block = (containing) => blocksOf('docs/guides/icon-set.md').find(({ text }) => text.includes(containing)).text;

/** Runs the manual's commands, with the packages that are installed here. */
async function publish() {
  const folder = tempFolder();
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(join(ROOT, 'node_modules/lucide-static'), join(folder, 'node_modules/lucide-static'));
  const commands = block('mri-img build').replace('npx mri-img', `node ${join(ROOT, 'dist/src/node/cli/bin.cjs')}`);
  await shell(`set -e; ${commands}`, folder);
  return join(folder, 'site');
}

const published = await publish();

for (const host of variations([cloudFront, nginx])) {
  describe(`an icon set published on ${host.name}`, { skip: host.skip }, () => {
    const t = useBrowser({ host });

    async function assertInked(count) {
      const boxes = await t.tab.evaluate(() =>
        [...document.querySelectorAll('mri-img')].map((each) => each.getBoundingClientRect().toJSON()),
      );
      const at = await pixelsOf(await screenshot(t.tab));
      assert.equal(boxes.length, count);
      for (const { x, y, width } of boxes) {
        const inked = Array.from({ length: 576 }, (_, i) => at(x + (i % 24), y + i / 24)).filter(
          (pixel) => pixel.join() === '200,0,0',
        );
        assert.ok(width === 24 && inked.length > 20 && inked.length < 300, `${inked.length} pixels of ink`);
      }
    }

    for (const names of [['save'], ['save', 'bold', 'house', 'list', 'trash']]) {
      it(`shows ${names.length} on another site in its text colour, and then offline`, async () => {
        // The manual's nginx block is for this folder.
        cpSync(join(published, 'ui'), join(t.images.root, 'img'), { recursive: true });
        const [link, button] = block('icons.example')
          .replaceAll('https://icons.example/ui', t.images.origin + '/img')
          .split('\n\n');
        const body =
          '<style>button { color: rgb(200, 0, 0); font-size: 24px }</style>' +
          names.map((name) => button.replace('save', name)).join('');
        const url = await t.site.page(body, { head: link + '<link rel="mri-worker" href="mri-sw.js?pages">' });
        await visit(t.tab, url);
        await assertInked(names.length);
        await takenOver(t.tab, names.length);
        const fetched = t.images.log.filter(({ path }) => /_files\/|\.(svg|pack)$/.test(path));
        assert.equal(new Set(fetched.map(({ path }) => path)).size, names.length);
        t.site.offline = true;
        await visit(t.tab, url);
        await assertInked(names.length);
      });
    }
  });
}
