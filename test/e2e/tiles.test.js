import assert from 'node:assert/strict';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { build } from 'mri-img/build';
import sharp from 'sharp';
import { useReleasedScripts } from '../release/released-site.js';
import { api, handWritten, manifestInWorker, storedUrls, takenOver, useBrowser, visit } from '../support/e2e.js';
import { png, QUICKLY, solid, tempFolder, writeFiles } from '../support/files.js';
import {
  chart,
  foreignPyramid,
  meanDifference,
  onScreen,
  panTo,
  rgbOf,
  sharpened,
  tilesAsked,
  viewer,
} from '../support/pyramids.js';
import { TAGS } from '../support/site.js';
import { eventually, until } from '../support/until.js';

const NO_WORKER = { head: TAGS({ worker: '' }) };
const [WIDTH, HEIGHT] = [4400, 1500];
const master = await chart(WIDTH, HEIGHT).jpeg({ quality: 95, chromaSubsampling: '4:4:4' }).toBuffer();
const built = tempFolder();
// Without the padding the chart is so light that the build makes its top step seven times, trying to be no heavier.
const padded = Buffer.concat([master, Buffer.alloc(4_000_000)]);
await build({ source: await writeFiles({ 'big.jpg': padded }), out: join(built, 'img'), tiles: true, ...QUICKLY });

const SMALL = { width: 2001, height: 1203 };
const small = await chart(SMALL.width, SMALL.height).png().toBuffer();
const foreign = await foreignPyramid(sharp(small), SMALL, { overlap: 2, size: 200 });

const big = (style = '', name = 'big.jpg') =>
  `<mri-img src="img/${name}" alt="Chart" style="display:block;${style}"></mri-img>`;
const at = (x, y) => `transform:translate(${-x}px,${-y}px)`;
/** In levels of 255. JPEG tiles differ from their master by 6, and a picture that is one pixel off by 12. */
const SHARP = 9;
/** The same for the small picture beneath. A blank window differs by twice that. */
const isBlurred = (difference) => difference > 40 && difference < 60;

describe('an element with tiles', () => {
  const t = useBrowser({ width: 900, height: 600 });
  const use = (root) => cpSync(root, t.site.root, { recursive: true });
  const differenceAt = async (left, top, image = master) =>
    meanDifference(await onScreen(t.tab), await rgbOf(image, { left, top, width: 400, height: 300 }));
  const assertSharpAt = (...place) =>
    eventually(async () => assert.ok((await differenceAt(...place)) < SHARP, `${await differenceAt(...place)}`));

  it('fetches only what its clipping ancestor shows, centre first, over a small picture, and speaks of the base alone', async () => {
    use(built);
    const listen = `<script>heard = []; asked = []; for (const type of ['load', 'mri-size', 'error'])
      document.addEventListener(type, (event) => event.target.localName === 'mri-img' && heard.push(type), true);
      { const original = fetch; fetch = (url, init) => (asked.push(String(url)), original(url, init)) }</script>`;
    await visit(t.tab, await t.site.page(listen + viewer(big(at(2200, 700))), NO_WORKER));
    await sharpened(t.tab, WIDTH);
    await assertSharpAt(2200, 700);
    assert.deepEqual(tilesAsked(t.site).sort(), ['13/10_2', '13/10_3', '13/8_2', '13/8_3', '13/9_2', '13/9_3']);
    assert.match(await t.tab.evaluate(() => window.asked.find((url) => url.includes('_files'))), /13\/9_3\./);
    const facts = await t.tab.evaluate(() => {
      const { naturalWidth, offsetWidth, offsetHeight, variant } = document.querySelector('mri-img');
      return [naturalWidth, offsetWidth, offsetHeight, variant.width < 400, window.heard];
    });
    assert.deepEqual(facts, [WIDTH, WIDTH, HEIGHT, true, ['mri-size', 'load']]);

    await panTo(t.tab, 2300, 700);
    await assertSharpAt(2300, 700);
    await panTo(t.tab, 0, 0, 0.5);
    await sharpened(t.tab, WIDTH / 2);
    assert.deepEqual(tilesAsked(t.site).slice(6).sort(), ['12/0_0', '12/0_1', '12/1_0', '12/1_1']);
  });

  it('has them when it is rendered a second time', async () => {
    use(built);
    await visit(t.tab, await t.site.page(viewer(big()), NO_WORKER));
    await t.tab.evaluate((html) => void (document.body.innerHTML = html), viewer(big(at(900, 900))));
    await assertSharpAt(900, 900);
  });

  it('lets a coarser level stand in for each tile that drawImage cannot have', async () => {
    use(built);
    await visit(
      t.tab,
      await t.site.page('<canvas width="400" height="300" style="display:block"></canvas>', NO_WORKER),
    );
    let release;
    const released = new Promise((resolve) => (release = resolve));
    t.site.fault = (path) =>
      path.includes('_files/13/') ? { status: 503, body: '' } : path.includes('_files/12/1_') ? released : undefined;
    await t.tab.evaluate(async () => {
      const { drawImage, loadImage } = await import('./mri-img/image.js');
      const image = await loadImage('img/big.jpg');
      window.draws = 0;
      const repaint = () => (
        window.draws++,
        drawImage(document.querySelector('canvas').getContext('2d'), image, -300, 0, { repaint })
      );
      repaint();
    });
    await until(() => t.tab.evaluate(() => window.draws > 1));
    release();
    await until(async () => (await differenceAt(300, 0)) < 30);
  });

  it('follows scrolling, and uses the ladder and no tile where it is small', async () => {
    use(built);
    await visit(t.tab, await t.site.page(viewer(big('width:400px')), NO_WORKER));
    assert.deepEqual(
      [tilesAsked(t.site), await t.tab.evaluate(() => document.querySelector('mri-img').variant.width >= 396)],
      [[], true],
    );
    await t.tab.evaluate(() => {
      document.querySelector('mri-img').style.width = '';
      window.frame.scrollTo(3000, 1000);
    });
    await assertSharpAt(3000, 1000);
    await t.tab.evaluate(() => window.frame.scrollTo(100, 100));
    await assertSharpAt(100, 100);
  });

  for (const worker of ['', 'mri-sw.js']) {
    it(`keeps the picture beneath until tiles come, and cancels those that a pan has left: ${worker || 'no worker'}`, async () => {
      use(built);
      const head = TAGS({ worker });
      if (worker) {
        await visit(t.tab, await t.site.page(big('width:50px'), { head }));
        await takenOver(t.tab, 1);
      }
      const open = new Set();
      t.site.fault = (path, _request, response) => {
        if (!/_files\/13\/[01]_/.test(path)) return undefined;
        open.add(path);
        response.on('close', () => open.delete(path));
        return 'hang';
      };
      await visit(t.tab, await t.site.page(viewer(big()), { head, name: 'zoomed.html' }));
      await until(() => open.size === 4);
      const difference = await differenceAt(0, 0);
      assert.ok(isBlurred(difference), `blurred, and not blank: ${difference}`);
      await panTo(t.tab, 3000, 900);
      await until(() => open.size === 0);
      await assertSharpAt(3000, 900);
    });
  }

  it('has offline what was seen, a coarser level for what was not, and the rest when the network is back', async () => {
    use(built);
    const url = await t.site.page(viewer(big(at(1000, 500))));
    await visit(t.tab, url);
    await sharpened(t.tab, WIDTH);
    await takenOver(t.tab, 1 + 9);
    await panTo(t.tab, 3000, 600, 0.5);
    await sharpened(t.tab, WIDTH / 2);
    await until(async () => (await storedUrls(t.tab)).length === 1 + new Set(tilesAsked(t.site)).size);

    t.site.offline = true;
    await visit(t.tab, url);
    await assertSharpAt(1000, 500);
    await panTo(t.tab, 100, 1100);
    await until(async () => isBlurred(await differenceAt(100, 1100)));
    await panTo(t.tab, 3100, 700);
    await until(async () => (await differenceAt(3100, 700)) < 30);
    assert.equal(await t.tab.evaluate(() => document.querySelector('mri-img').status.source.detail().missing), 4);
    t.site.offline = false;
    await t.tab.evaluate(() => dispatchEvent(new Event('online')));
    await sharpened(t.tab, WIDTH);
  });

  it('keeps tiles within the worker’s budget and the pixel cache’s, and lets them go with a deploy', async () => {
    use(built);
    await visit(t.tab, await t.site.page(viewer(big()), { head: TAGS({ worker: 'mri-sw.js?maxBytes=200000' }) }));
    await takenOver(t.tab, 5);
    const cache = (change) =>
      t.tab.evaluate(
        async (values) => Object.assign((await import('./mri-img/image.js')).variantCache, values).bytes,
        change,
      );
    await cache({ maxBytes: 600_000 });
    for (let x = 500; x < 4000; x += 500) {
      await panTo(t.tab, x, x / 4);
      await sharpened(t.tab, WIDTH);
    }
    await assertSharpAt(3500, 875);
    const [held, usage] = [await cache({}), await api(t.tab, 'cacheUsage')];
    assert.ok(held > 250_000 && held <= 600_000, `${held} bytes of pixels`);
    assert.ok(
      usage.bytes > 150_000 && usage.bytes <= 200_000 && usage.variants < tilesAsked(t.site).length,
      JSON.stringify(usage),
    );

    await t.site.build({ 'big.jpg': png(200) });
    await visit(t.tab, t.site.origin + '/index.html');
    await until(async () => !(await storedUrls(t.tab)).some((url) => url.includes('_files/')));
  });

  it('does not keep a tile that was on its way during a deploy', async () => {
    use(built);
    await visit(t.tab, await t.site.page(''));
    await takenOver(t.tab, 0);
    const paths = readdirSync(join(built, 'img'), { recursive: true });
    const tile = paths.find((path) => /_files.13.0_0\./.test(path)).split('_files/')[1];
    let release;
    const held = new Promise((resolve) => (release = resolve));
    t.site.fault = (path) => (path.includes('_files/') ? held : undefined);
    await t.tab.evaluate((url) => void (window.tile = fetch(url)), `img/big.jpg?mri=tile:${tile}`);
    await until(() => tilesAsked(t.site).length);

    await t.site.write(handWritten(1));
    assert.doesNotMatch(await manifestInWorker(t.tab, 'fresh'), /big\.jpg/);
    release();
    assert.equal(await t.tab.evaluate(async () => (await window.tile).status), 200);
    await eventually(async () => assert.equal((await api(t.tab, 'cacheUsage')).variants, 0));
  });

  it('does not keep a replaced pyramid’s tile that a page hands over', async () => {
    await t.site.build({ 'big.jpg': png(200) });
    await t.site.write({ 'img/old_files/13/0_0.png': png(16) });
    await visit(t.tab, await t.site.page(''));
    await takenOver(t.tab, 0);
    await t.tab.evaluate((folder) => {
      const shown = {
        url: `${folder}/big.jpg#tiles`,
        variant: { url: `${folder}/old_files/13/0_0.png`, width: 0, height: 0 },
      };
      const { port1, port2 } = new MessageChannel();
      navigator.serviceWorker.controller.postMessage({ mri: 'adopt', input: [shown] }, [port2]);
      return new Promise((resolve) => (port1.onmessage = ({ data }) => resolve(data)));
    }, t.site.origin + '/img');
    assert.deepEqual([tilesAsked(t.site).length, (await api(t.tab, 'cacheUsage')).variants], [1, 0]);
  });

  it('lays them where a native img has the same pixels, under any transform, fit and writing mode', async () => {
    use(foreign);
    await t.site.write({ 'small.png': small });
    // A native img is moved to whole pixels, so each of these sizes is whole. WebKit blurs one that is both fitted and scaled.
    const padded = 'padding:3px 9px 5px 20px;border:4px solid;';
    const styles = [
      'transform:translate(-900px,-500px) rotate(30deg) scale(1.37)',
      'width:500px;height:300px;transform-origin:0 0;transform:scale(-4,3) translate(-300px,-100px)',
      padded + 'width:900px;height:1203px;object-fit:cover;object-position:calc(100% - 10px) 30%',
      padded + 'width:2001px;height:1403px;object-fit:contain;direction:rtl',
      padded + 'width:667px;height:401px;object-fit:none;object-position:-700px -300px;writing-mode:vertical-rl',
      padded + 'writing-mode:vertical-lr;direction:rtl',
      padded + 'width:667px;height:401px;zoom:3',
    ];
    await visit(t.tab, await t.site.page('', NO_WORKER));
    const show = (html) =>
      t.tab.evaluate(async (text) => {
        document.body.innerHTML = text;
        await document.querySelector('#frame > *').decode();
      }, viewer(html));
    for (const style of styles) {
      await show(`<img src="small.png" style="display:block;${style}">`);
      const native = await onScreen(t.tab);
      await show(big(style, 'big.png'));
      await sharpened(t.tab);
      const difference = meanDifference(await onScreen(t.tab), native);
      assert.ok(difference < SHARP, `${difference} for ${style}`);
    }
  });

  it('keeps them on screen when its box is compared with a native one again', async () => {
    use(foreign);
    await visit(t.tab, await t.site.page(viewer(big('writing-mode:vertical-lr', 'big.png')), NO_WORKER));
    await sharpened(t.tab);
    await assertSharpAt(0, 0, small);
    await t.tab.evaluate(async () => {
      const element = document.querySelector('mri-img');
      element.style.paddingRight = '9px';
      await new Promise((resolve) =>
        new MutationObserver(resolve).observe(element.shadowRoot.querySelector('#size'), { attributes: true }),
      );
    });
    await sharpened(t.tab);
    await assertSharpAt(0, 0, small);
  });

  it('shows no seam at fractional scales, and nothing through transparent tiles', async () => {
    const entry = { ...SMALL, variants: [{ url: 'red.png', width: 200, height: 120 }] };
    const halfBlue = sharp({ create: { ...SMALL, channels: 4, background: { r: 0, g: 0, b: 255, alpha: 0.5 } } });
    for (const [image, format, expected] of [
      [solid(SMALL.width, SMALL.height, 'blue'), 'jpeg', [0, 0, 255]],
      [halfBlue, 'png', [127, 127, 255]],
    ]) {
      const site = await t.newSite();
      cpSync(await foreignPyramid(image, entry, { format }), site.root, { recursive: true });
      await site.write({ 'img/red.png': png(200, 120, 'red') });
      await visit(t.tab, await site.page(viewer(big('', 'big.png')), NO_WORKER));
      for (const scale of [0.37, 0.613, 1.29]) {
        await panTo(t.tab, 130.3, 111.7, scale);
        await sharpened(t.tab);
        await eventually(async () =>
          assert.equal((await onScreen(t.tab)).filter((value, i) => Math.abs(value - expected[i % 3]) > 4).length, 0),
        );
      }
    }
  });

  for (const layout of ['iiif', 'iiif3']) {
    it(`reads a static ${layout} image on another origin, at every level and offline`, async () => {
      const server = await t.newSite({ scripts: false });
      server.headers = { 'access-control-allow-origin': '*' };
      cpSync(await foreignPyramid(sharp(small), SMALL, { layout, format: 'jpeg' }), server.root, { recursive: true });
      const images = { 'big.png': { ...SMALL, tiles: server.origin + '/img/tiles/big/info.json' } };
      await t.site.write({ 'img/mri-manifest.json': JSON.stringify({ version: 1, images }) });
      const url = await t.site.page(viewer(big(at(1601, 903), 'big.png')));
      await visit(t.tab, url);
      await assertSharpAt(1601, 903, small);
      for (const [scale, width] of [
        [0.5, 1001],
        [0.25, 501],
      ]) {
        await panTo(t.tab, SMALL.width - 400 / scale, SMALL.height - 300 / scale, scale);
        await sharpened(t.tab, width);
      }
      assert.deepEqual(
        server.log.filter(({ status }) => status >= 400),
        [],
      );
      await takenOver(t.tab, new Set(server.imageRequests.map(({ path }) => path)).size);
      t.site.offline = server.offline = true;
      await visit(t.tab, url);
      await assertSharpAt(1601, 903, small);
    });
  }

  it('shows a Deep Zoom image from a server with no CORS, given its facts, and else says what is wrong', async () => {
    const server = await t.newSite({ scripts: false });
    cpSync(foreign, server.root, { recursive: true });
    const url = server.origin + '/img/tiles/big.dzi';
    const images = {
      'big.png': { ...SMALL, tiles: { url, tileSize: 200, overlap: 2, format: 'png' } },
      'bare.png': { ...SMALL, tiles: url },
    };
    await t.site.write({ 'img/mri-manifest.json': JSON.stringify({ version: 1, images }) });
    const page = await t.site.page(viewer(big(at(700, 300), 'big.png')));
    await visit(t.tab, page);
    await assertSharpAt(700, 300, small);
    await takenOver(t.tab, 0);
    await visit(t.tab, page);
    await assertSharpAt(700, 300, small);
    const warned = await t.tab.evaluate(
      () =>
        new Promise((resolve) => {
          console.warn = resolve;
          document.querySelector('mri-img').src = 'img/bare.png';
        }),
    );
    assert.match(warned, /big.dzi cannot be read.*CORS/);
  });

  it('is answered by the worker for tiles of its pyramid alone', async () => {
    use(built);
    await visit(t.tab, await t.site.page(big('width:50px')));
    await takenOver(t.tab, 1);
    const statuses = await t.tab.evaluate(
      (paths) => Promise.all(paths.map(async (path) => (await fetch('img/big.jpg?mri=tile:' + path)).status)),
      ['13/0_0.jpeg', '13/99_0.jpeg', '../../../index.html'],
    );
    assert.deepEqual(statuses, [200, 404, 404]);
  });

  it('works past the released worker, and the released script shows its ladder', async () => {
    use(built);
    const today = readFileSync(join(t.site.root, 'mri-img.js'));
    useReleasedScripts(t.site);
    await visit(t.tab, await t.site.page(viewer(big())));
    assert.equal(await t.tab.evaluate(() => document.querySelector('mri-img').variant.width), 4096);
    await takenOver(t.tab, 1);
    await t.site.write({ 'new.js': today });
    await visit(
      t.tab,
      await t.site.page(viewer(big(at(500, 500))), { head: TAGS().replace('mri-img.js', 'new.js'), name: 'new.html' }),
    );
    await sharpened(t.tab, WIDTH);
    await assertSharpAt(500, 500);
  });

  it('feeds drawImage and crop with the tiles under their area, and no variant', async () => {
    use(built);
    await visit(
      t.tab,
      await t.site.page('<canvas width="400" height="300" style="display:block"></canvas>', NO_WORKER),
    );
    const draw = (kind) =>
      t.tab.evaluate(async (which) => {
        const { colorMatrix, crop, drawImage, loadImage } = await import('./mri-img/image.js');
        const image = (window.image ??= await loadImage('img/big.jpg'));
        const context = document.querySelector('canvas').getContext('2d');
        if (which === 'crop') {
          const rendering = await crop(image, { x: 3100, y: 1030, width: 400, height: 300 }).createDefaultRendering();
          return context.putImageData(rendering.getData().toImageData(), 0, 0);
        }
        const chain = colorMatrix(image, [1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0]);
        const values = {
          rectangle: [image, 520, 10, 400, 300, 0, 0, 400, 300],
          canvas: [image, -1530, -520],
          chain: [chain, -2048, 0],
        }[which];
        return new Promise(function repaint(resolve) {
          if (drawImage(context, ...values, { repaint: () => repaint(resolve) })) resolve();
        });
      }, kind);
    for (const [kind, x, y, count] of [
      ['rectangle', 520, 10, 4],
      ['canvas', 1530, 520, 4],
      ['crop', 3100, 1030, 4],
      ['chain', 2048, 0, 9],
    ]) {
      t.site.log.length = 0;
      await draw(kind);
      await assertSharpAt(x, y);
      assert.deepEqual([kind, tilesAsked(t.site).length, t.site.imageRequests], [kind, count, []]);
    }
  });

  it('costs a page that has none no code', async () => {
    await t.site.build({ 'big.jpg': png(300) }, { tiles: true });
    await visit(t.tab, await t.site.page(big(), NO_WORKER));
    assert.deepEqual(
      t.site.log.filter(({ path }) => /tile|pyramid/.test(path)),
      [],
    );
  });
});
