import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { assertShows, handWritten, iconFiles, icons, useBrowser, visit } from '../support/e2e.js';
import { TAGS } from '../support/site.js';
import { eventually } from '../support/until.js';

const t = useBrowser();
const lacking = (...names) =>
  `<script>${names.map((name) => `delete ${name};`).join('')}</script>${TAGS({ worker: '' })}`;

describe('a browser', () => {
  it('with no URL.canParse, as Safari 16, uses a hand-written manifest', async () => {
    await t.site.write(handWritten(1));
    await visit(t.tab, await t.site.page(icons(1, 32), { head: lacking('URL.canParse', 'AbortSignal.any') }));
    await assertShows(t.tab, 1, 32);
  });

  it('older than we support shows the base picture, at the size asked for', async () => {
    await t.site.build(iconFiles(1));
    const head = lacking('HTMLElement.prototype.attachInternals', 'Document.prototype.adoptedStyleSheets');
    await t.tab.goto(await t.site.page(icons(1, 32), { head }));
    await eventually(() => assertShows(t.tab, 1, 16));
    assert.equal(await t.tab.evaluate(() => document.querySelector('mri-img').offsetWidth), 32);
  });
});
