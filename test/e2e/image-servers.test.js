import assert from 'node:assert/strict';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { colorsOnScreen, useBrowser, visit } from '../support/e2e.js';
import { solid } from '../support/files.js';
import { TAGS } from '../support/site.js';
import { eventually, until } from '../support/until.js';

const t = useBrowser();
const SIZE = { width: 2048, height: 1024 };
const [SHARP, BLURRY] = ['rgb(0,0,255)', 'rgb(255,0,0)'];
const V2 = {
  '@context': 'http://iiif.io/api/image/2/context.json',
  profile: ['http://iiif.io/api/image/2/level1.json'],
};

/** A strict server. Its picture is blue where it is asked for at `sharpScale` or above, and red below. */
function serve(info, { sharpScale = 1, allows = () => true } = {}) {
  const refused = [];
  t.site.fault = async (_path, { url }) => {
    if (url.endsWith('/info.json')) return { status: 200, body: JSON.stringify(info) };
    const [, region, size] = /([^/]+)\/([^/]+)\/0\/default\.jpg$/.exec(url) ?? [];
    if (!region) return undefined;
    const [, , across, down] = region === 'full' ? [0, 0, info.width, info.height] : region.split(',').map(Number);
    const [width, given] = /^\d/.test(size) ? size.split(',').map(Number) : [across, down];
    const height = given || Math.round((down * width) / across);
    if (down * width < across || !allows(region, width)) return (refused.push(url), { status: 400, body: '' });
    return {
      status: 200,
      body: await solid(width, height, width / across >= sharpScale ? SHARP : BLURRY)
        .jpeg()
        .toBuffer(),
    };
  };
  return refused;
}

/** The picture, `width` wide, in a window of 512×256 on its bottom right corner. */
async function assertSharp(tiles, size, width) {
  await t.site.write({
    'img/mri-manifest.json': JSON.stringify({ version: 1, images: { 'a.jpg': { ...size, tiles } } }),
  });
  const view = `<div style="width:512px;height:256px;overflow:hidden;position:relative"><mri-img src="img/a.jpg" alt="" width="${width}" style="position:absolute;right:0;bottom:0"></mri-img><p style="position:absolute;margin:0;right:9px;bottom:9px;width:2px;height:2px"></div>`;
  await visit(t.tab, await t.site.page(view, { head: TAGS({ worker: '' }) }));
  await eventually(async () => {
    const [[red, , blue]] = await colorsOnScreen(t.tab, 'p');
    assert.ok(red < 10 && blue > 245, `${red}, ${blue}`);
  });
}

describe('a IIIF image', () => {
  it('may have its name in the query, as IIPImage has', async () => {
    const refused = serve({ ...V2, ...SIZE, tiles: [{ width: 256, scaleFactors: [1, 2, 4, 8] }] });
    await assertSharp('/iip?IIIF=x.tif/info.json', SIZE, 2048);
    assert.deepEqual(refused, []);
  });

  it('at level 0 with no tiles is shown from its listed sizes', async () => {
    const sizes = [
      { width: 512, height: 256 },
      { width: 1024, height: 512 },
    ];
    const info = { '@context': 'http://iiif.io/api/image/3/context.json', profile: 'level0', ...SIZE, sizes };
    const refused = serve(info, {
      sharpScale: 0.5,
      allows: (region, width) => region === 'full' && [512, 1024].includes(width),
    });
    await assertSharp('/a/info.json', SIZE, 2048);
    assert.deepEqual(refused, []);
  });

  it('may have tiles of several sizes', async () => {
    const tiles = [
      { width: 512, scaleFactors: [4, 8] },
      { width: 256, scaleFactors: [1, 2] },
    ];
    serve({ ...V2, ...SIZE, tiles });
    await assertSharp('/a/info.json', SIZE, 2048);
  });

  it('is asked for no tile under a pixel high, nor above its server’s limit', async () => {
    const size = { width: 2048, height: 1025 };
    const info = { ...V2, ...size, profile: [...V2.profile, { maxWidth: 256 }] };
    const refused = serve(info, { sharpScale: 0.25, allows: (_region, width) => width <= 256 });
    await assertSharp('/a/info.json', size, 512);
    assert.deepEqual(refused, []);
  });

  for (const layout of ['iiif', 'iiif3']) {
    it(`that libvips wrote as one ${layout} tile is shown`, async () => {
      await solid(400, 200, SHARP).tile({ layout, size: 512 }).toFile(join(t.site.root, 'a'));
      await assertSharp('/a/info.json', { width: 400, height: 200 }, 400);
      assert.deepEqual(
        t.site.log.filter(({ status }) => status >= 400),
        [],
      );
    });

    it(`that libvips wrote as ${layout} tiles in PNG is shown`, async () => {
      await solid(1200, 600, SHARP).png().tile({ layout, size: 256 }).toFile(join(t.site.root, 'a'));
      await assertSharp('/a/info.json', { width: 1200, height: 600 }, 1200);
      // Version 3 does not name the format, so the first tiles have to find it out.
      const missed = () => t.site.log.filter(({ status }) => status >= 400).map(({ path }) => path);
      if (layout === 'iiif') assert.deepEqual(missed(), []);
      await t.tab.evaluate(() => void (document.querySelector('mri-img').style.inset = '0 auto auto 0'));
      const isCorner = (path) => path.startsWith('/a/0,0,256,256/');
      await until(() => t.site.log.some(({ path, status }) => isCorner(path) && status === 200));
      assert.deepEqual(missed().filter(isCorner), []);
    });
  }

  it('is asked for whole at the sizes that it lists, however those were rounded', async () => {
    const size = { width: 1001, height: 501 };
    const sizes = [
      { width: 1, height: 0 },
      { width: 250, height: 125 },
      { width: 500, height: 250 },
    ];
    const info = { ...V2, ...size, sizes, tiles: [{ width: 512, scaleFactors: [1, 2, 4] }] };
    const allows = (region, width) => region !== 'full' || [250, 500].includes(width);
    const refused = serve(info, { sharpScale: 0.49, allows });
    await assertSharp('/a/info.json', size, 500);
    assert.deepEqual(refused, []);
  });
});
