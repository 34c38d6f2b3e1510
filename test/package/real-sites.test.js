import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { describe, it } from 'node:test';
import { adopt } from '../support/adopted.js';
import { useBrowser } from '../support/e2e.js';
import {
  computedStyles,
  differences,
  isAllKept,
  PHONE_SCREEN,
  readToEnd,
  styleDifferences,
} from '../support/read-page.js';
import { REAL_SITES } from '../support/real-sites.js';
import { until } from '../support/until.js';

/** Each uses the page's own script, and resolves to true if that still does its job. */
const TRIALS = {
  async Creative() {
    const link = document.querySelector('.portfolio-box');
    if (!document.querySelector('.slbElement')) link.click();
    return document.querySelector('.slbImage')?.src === link.href;
  },
  async AdminLTE() {
    const thumbnail = document.querySelectorAll('.product-image-thumb img')[1];
    thumbnail.click();
    const large = document.querySelector('.product-image');
    return large.complete && large.currentSrc === thumbnail.src;
  },
};

describe('mri-img site on real sites', () => {
  const t = useBrowser(PHONE_SCREEN);

  for (const [name, trial] of Object.entries(TRIALS)) {
    it(`makes ${name} lighter, with the same boxes, working scripts, and its pictures offline`, async () => {
      const [page] = REAL_SITES[name].pages;
      const before = await t.newSite({ scripts: false });
      cpSync(await REAL_SITES[name].fetch([page]), before.root, { recursive: true });
      await t.tab.goto(`${before.origin}/${page}`);
      const original = await readToEnd(t.tab);
      const styles = await computedStyles(t.tab);

      const after = await t.newSite({ scripts: false });
      await adopt(before.root, { out: after.root, offline: true });
      await t.tab.goto(`${after.origin}/${page}`);
      assert.deepEqual(differences(original, await readToEnd(t.tab)), []);
      assert.deepEqual(styleDifferences(styles, await computedStyles(t.tab)), []);
      assert.ok(after.imageBytes < before.imageBytes * 0.5, `${after.imageBytes} of ${before.imageBytes} bytes`);
      await until(() => isAllKept(t.tab));
      await until(() => t.tab.evaluate(trial));

      after.offline = true;
      await t.tab.goto(`${after.origin}/${page}`);
      assert.deepEqual(differences(original, await readToEnd(t.tab)), []);
    });
  }
});
