// Each library does its job on the original page and on the adopted one, and must leave the same pictures on screen.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, it } from 'node:test';
import { buildSync } from 'esbuild';
import { adopt, colorName, fetched, photo } from '../support/adopted.js';
import { APPS, watchErrors } from '../support/app-sites.js';
import { ENGINE } from '../support/browser.js';
import { screenshot, useBrowser } from '../support/e2e.js';
import { pixelsOf } from '../support/files.js';
import { eventually, until } from '../support/until.js';
import { LIBRARIES } from './library-pages.js';

const t = useBrowser({ width: 700, height: 500 });
const PICTURES = Object.fromEntries(['red', 'green', 'blue'].map((name) => [`${name}.jpg`, photo(name, 900, 600)]));

const bundle = (contents, alias) =>
  buildSync({
    stdin: { contents, loader: 'jsx', resolveDir: APPS },
    absWorkingDir: APPS,
    alias,
    bundle: true,
    minify: true,
    write: false,
    jsx: 'automatic',
  }).outputFiles[0].text;

async function siteWith({ files = [], head = '', body, script = '', alias }) {
  const site = await t.newSite({ scripts: false });
  const copies = files.map((path) => [basename(path), readFileSync(join(APPS, 'node_modules', path))]);
  await site.write({ ...PICTURES, ...Object.fromEntries(copies), 'app.js': bundle(script, alias) });
  const tag = ([name]) =>
    name.endsWith('.css') ? `<link rel="stylesheet" href="${name}">` : `<script src="${name}"></script>`;
  await site.page(`${body}<script src="app.js"></script>`, { head: copies.map(tag).join('') + head });
  return site;
}

/** The box of each image in view, whether its file is sharp there, and the colours on a grid over the screen. */
async function look() {
  const at = await pixelsOf(await screenshot(t.tab));
  const images = await t.tab.evaluate(() => {
    const frame = document.head.appendChild(document.createElement('iframe'));
    const { get } = Object.getOwnPropertyDescriptor(frame.contentWindow.HTMLImageElement.prototype, 'currentSrc');
    const facts = [...document.images].flatMap((img) => {
      const { x, y, width, height } = img.getBoundingClientRect();
      if (
        !width ||
        x >= innerWidth ||
        x + width <= 0 ||
        y >= innerHeight ||
        !img.checkVisibility({ visibilityProperty: true })
      )
        return [];
      const fileWidth = Number(/mri-site\/\w+\.(\d+)\./.exec(get.call(img))?.[1] ?? 900);
      return { box: [x, y, width, height], isSharp: fileWidth >= Math.min(width, 900) * 0.99, isLoaded: img.complete };
    });
    frame.remove();
    return facts;
  });
  const colors = images.map(({ box: [x, y, width, height] }) =>
    colorName(at(Math.min(x + width / 2, 690), Math.min(y + height / 2, 390))),
  );
  return { images, colors: colors.map((name) => (/^\d/.test(name) ? 'other' : name)) };
}

function assertAlike(seen, original) {
  assert.deepEqual(seen.colors, original.colors);
  seen.images.forEach(({ box, ...facts }, i) => {
    const { box: before, ...factsBefore } = original.images[i];
    assert.deepEqual(facts, factsBefore);
    assert.ok(
      box.every((side, j) => Math.abs(side - before[j]) <= 1),
      `${box}, not ${before}`,
    );
  });
}

async function atRest() {
  let last;
  return until(async () => {
    const before = last;
    last = await look();
    const isMoving = await t.tab.evaluate(() =>
      document
        .getAnimations()
        .some(({ playState, effect }) => playState === 'running' && effect.getTiming().iterations < Infinity),
    );
    return !isMoving && JSON.stringify(before) === JSON.stringify(last) && last;
  });
}

describe('an adopted page is as the original with', () => {
  for (const [name, library] of Object.entries(LIBRARIES)) {
    it(name, async () => {
      const errors = watchErrors(t.tab);
      const [plain, adopted] = [await siteWith(library), await siteWith(library)];
      await adopt(adopted.root);
      const [looks, logged] = [[], []];
      for (const site of [plain, adopted]) {
        site.fault = (path) => library.fault?.(path);
        await t.tab.goto(site.origin + '/');
        for (const [i, step] of library.steps.entries()) {
          await until(() => t.tab.evaluate(step));
          if (site === plain) looks[i] = await atRest();
          else await eventually(async () => assertAlike(await look(), looks[i]));
        }
        logged.push(errors.splice(0));
      }
      assert.deepEqual(logged[1], logged[0]);
      // WebKit's preload scanner fetches a `<source>` even for a lazy image, and a copy in a frame its own sheets' pictures.
      if (ENGINE !== 'webkit' || !/<picture>|html2canvas/.test(name))
        assert.ok(fetched(adopted).every(Number.isFinite), `${fetched(adopted)}`);
      assert.ok(fetched(adopted).some(Number.isFinite));
    });
  }
});
