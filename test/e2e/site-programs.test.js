import assert from 'node:assert/strict';
import { describe } from 'node:test';
import fc from 'fast-check';
import { adopt, COLORS, fetched, isSameColor, photo, PHOTOS } from '../support/adopted.js';
import { ENGINE } from '../support/browser.js';
import { useBrowser } from '../support/e2e.js';
import { png } from '../support/files.js';
import { program, runProgram } from '../support/image-programs.js';
import { randomly } from '../support/variations.js';

const t = useBrowser();
const FILES = { ...PHOTOS, 'blue.jpg': photo('blue', 480, 300), 'icon.png': png(32, 32, `rgb(${COLORS.blue})`) };
const BODY =
  '<img src="red.jpg" width="100" alt=""><picture><source srcset="green.jpg"><img src="red.jpg" width="150" alt=""></picture><img alt=""><script>0</script>';

describe('a random program', () => {
  randomly('sees the same boxes, pixels, events and promises before and after site', 75, async (numRuns) => {
    const [original, adopted] = [t.site, await t.newSite({ scripts: false })];
    for (const site of [original, adopted]) {
      await site.write(FILES);
      await site.page(BODY, { head: '' });
    }
    await adopt(adopted.root);
    async function outcome(site, steps) {
      await t.tab.goto(site.origin + '/');
      const { seen, pixels } = await t.tab.evaluate(runProgram, steps);
      // Whether Firefox fires `load` for a change depends on what it has cached, which is other files after `site`.
      if (ENGINE === 'firefox') for (const facts of seen) delete facts.events;
      return { seen, pixels };
    }
    const property = fc.asyncProperty(program, async (steps) => {
      const [after, before] = [await outcome(adopted, steps), await outcome(original, steps)];
      const pixels = after.pixels.map((pixel, i) => (isSameColor(pixel, before.pixels[i]) ? before.pixels[i] : pixel));
      assert.deepEqual({ ...after, pixels }, before);
    });
    await fc.assert(property, { seed: Number(process.env.MRI_SEED ?? 20261231), numRuns });
    assert.ok(fetched(adopted).some((width) => width < 200));
  });
});
