import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import express from 'express';
import { imageHandler } from 'mri-img/handler';
import sharp from 'sharp';
import { colorName, photo, PHOTOS } from '../../support/adopted.js';
import { built } from '../../support/built.js';
import { noise, pixelsOf, png, QUICKLY, ROOT, svg, tempFolder, writeFiles } from '../../support/files.js';
import { AVIF, picturesIn, serveUploads } from '../../support/handler.js';
import { ODD_FILES } from '../../support/odd-files.js';
import { finish } from '../../support/run.js';

const RED = await PHOTOS['red.jpg'];
const HEIC = readFileSync(join(ROOT, 'test/fixtures/red.heic'));

async function shown({ status, body }) {
  if (status !== 200) return status;
  const { width, height, format } = await sharp(body).metadata();
  const at = await pixelsOf(await sharp(body, { failOn: 'error' }).png().toBuffer());
  return `${format} ${width}×${height} ${colorName(at(width / 2, height / 2))}`;
}
const WEBP = { accept: 'image/webp' };

describe('a crop', () => {
  it('has the listed shape that is nearest to the picture’s own, and is never enlarged', async (test) => {
    const { get } = await serveUploads(test, { 'wide.jpg': RED, 'tall.jpg': photo('red', 300, 600) });
    const at = async (name, width, crop) => shown(await get(`${name}.jpg?mri=${width}x1&mri-crop=${crop}`, WEBP));
    assert.deepEqual(
      [
        await at('wide', 160, '1:1'),
        await at('wide', 160, '4:5-1:1'),
        await at('tall', 160, '4:5-1:1'),
        await at('wide', 160, '4:3-3:2'),
        await at('wide', 160, '4:1-'),
        await at('wide', 2000, '1:1'),
        await at('wide', 160, '5:7'),
        await at('wide', 160, '1:2-2:1'),
      ],
      [
        ...['160×160', '160×160', '160×200', '162×108', '160×40', '427×427'].map((each) => `webp ${each} red`),
        400,
        400,
      ],
    );
  });
});

describe('a preset', () => {
  const presets = { og: { width: 1200, height: 630 }, tile: { width: 50, height: 70, format: 'png' } };

  it('has exactly its size and format, whatever the picture and the client', async (test) => {
    const files = { 'a.jpg': RED, 'a.svg': svg(9, 'rgb(200,30,30)'), 'a.webp': ODD_FILES['turned-animation.webp'] };
    const { get } = await serveUploads(test, files, { presets });
    for (const name of Object.keys(files)) {
      assert.equal(await shown(await get(`${name}?mri-preset=og`)), 'jpeg 1200×630 red', name);
      assert.equal(await shown(await get(`${name}?mri=9x9&mri-preset=tile`)), 'png 50×70 red', name);
    }
    assert.equal((await get('a.jpg?mri-preset=constructor')).status, 400);
  });

  it('is checked when the handler is made', () => {
    for (const og of [{ width: 1200 }, { width: 9, height: 9, format: 'tiff' }, { width: 1e5, height: 1e5 }, null]) {
      assert.throws(() => imageHandler({ source: tempFolder(), presets: { og } }), { code: 'bad-option' });
    }
  });
});

describe('describe() and render()', () => {
  it('give the upright size and a colour, and read nothing when they are given those', async (test) => {
    const turned = sharp(RED).withMetadata({ orientation: 6 }).toBuffer();
    const { handler, source } = await serveUploads(test, {
      'é 1.jpg': turned,
      'clear.png': sharp(RED).ensureAlpha(0.5).png().toBuffer(),
    });
    const described = JSON.parse(JSON.stringify(await handler.describe('/up/e\u0301 1.jpg')));
    assert.deepEqual(described, {
      src: '/up/%C3%A9%201.jpg',
      naturalWidth: 427,
      naturalHeight: 640,
      placeholder: '#c81818',
    });
    assert.equal((await handler.describe('/up/clear.png')).placeholder, undefined);

    const options = { alt: '"><b>', width: 100, height: 100, objectFit: 'cover' };
    const html = await handler.render({ src: '/up/é 1.jpg', ...options });
    rmSync(source, { recursive: true });
    assert.equal(await handler.render({ ...described, ...options }), html);
    assert.match(
      html,
      /^<mri-img [^>]*><img [^>]*srcset="\/up\/%C3%A9%201.jpg\?mri=106x1&#38;mri-crop=1:1 106w, .*320w" [^>]*background:#c81818"><\/mri-img>$/,
    );
    assert.doesNotMatch(await handler.render({ ...described, ...options, placeholder: 'red;color:red' }), /red|<b>/);
  });

  it('refuse a file with a sentence for its uploader', async (test) => {
    const damaged = Buffer.from(await noise(300, 300).gif().toBuffer()).fill(255, 2000, 2100);
    const files = { text: 'Hello', half: RED.subarray(0, 9000), large: png(1100), damaged };
    const { handler } = await serveUploads(test, files, { maxPixels: 1e6 });
    test.mock.method(console, 'error', () => undefined);
    const refusals = [];
    for (const name of [...Object.keys(files), 'gone', '.env']) {
      refusals.push(
        await handler.describe(`/up/${name}`).catch(({ status, message }) => `${status} ${message.split('.')[0]}`),
      );
    }
    const [broken, missing] = ['415 This file is not a whole picture', '404 There is no such picture'];
    assert.deepEqual(refusals, [
      broken,
      broken,
      '413 This picture is above the limit of 1 megapixels',
      broken,
      missing,
      missing,
    ]);
    await assert.rejects(handler.render({ src: '/other/a.jpg', alt: '' }), { code: 'bad-option' });
    await assert.rejects(handler.render({ src: '/up/a.jpg' }), /needs an "alt"/);
  });
});

describe('what people upload', () => {
  const files = { ...ODD_FILES, 'phone.heic': HEIC };

  it('is served, if browsers show it or it is HEIC', async (test) => {
    const { get } = await serveUploads(test, { ...files, drawing: svg(9) });
    for (const name of Object.keys(files)) {
      assert.match(`${await shown(await get(name))}`, /300×200 red/, name);
      assert.match(`${await shown(await get(`${name}?mri=90x1`, WEBP))}`, /^webp 93×62 red/, name);
    }
    assert.equal((await get('drawing?mri=9x9')).headers['content-type'], 'image/svg+xml');
  });

  it('is built too', async () => {
    const named = Object.entries(files).map(([name, bytes], i) => [`${'x'.repeat(i)}${name}`, bytes]);
    const result = await built(Object.fromEntries(named), QUICKLY);
    assert.deepEqual([result.errors, result.names.map((name) => result.get(name).width)], [[], named.map(() => 300)]);
  });

  it('is not kept waiting by long animations', async (test) => {
    const frames = noise(400, 400 * 40)
      .raw()
      .toBuffer()
      .then((data) =>
        sharp(data, { raw: { width: 400, height: 400 * 40, channels: 3, pageHeight: 400 } })
          .webp({ effort: 0, quality: 1 })
          .toBuffer(),
      );
    const { handler } = await serveUploads(test, { 'long.webp': frames, 'a.jpg': RED });
    await handler.describe('/up/long.webp');
    const [order, leaving] = [[], new AbortController()];
    const ask = (path) =>
      handler
        .fetch(new Request(`http://a.test/up/${path}`, { headers: WEBP, signal: leaving.signal }))
        .then(() => order.push(path));
    const slow = [360, 320, 270, 240].map((width) => ask(`long.webp?mri=${width}x1`));
    await ask('a.jpg?mri=60x1');
    leaving.abort();
    await Promise.all(slow);
    assert.equal(order[0], 'a.jpg?mri=60x1');
  });
});

describe('a request', () => {
  it('may be conditional on any version, or on one', async (test) => {
    const { get } = await serveUploads(test, { 'a.jpg': RED });
    const { etag } = (await get('a.jpg')).headers;
    const conditions = [
      { 'if-none-match': '*' },
      { 'if-match': '"other"' },
      { 'if-match': `"other", ${etag}` },
      { 'if-match': '*' },
    ];
    const answers = await Promise.all(conditions.map((headers) => get('a.jpg', headers)));
    assert.deepEqual(
      answers.map(({ status }) => status),
      [304, 412, 200, 200],
    );
  });

  it('may lack the start of base only if it comes from Next.js', async (test) => {
    const { handler } = await serveUploads(test, { 'a.jpg': RED }, { base: '/shop/up/' });
    const status = async (more) =>
      (await handler.fetch(Object.assign(new Request('http://a.test/up/a.jpg'), more))).status;
    assert.deepEqual([await status({}), await status({ nextUrl: {} })], [404, 200]);
  });
});

describe('a source at an http URL', () => {
  it('is read once for all servers, followed when it changes, and never left', async (test) => {
    const folder = await writeFiles({ 'files/a.jpg': RED, 'secret.jpg': RED });
    const [downloads, state] = [[], { isDown: false }];
    const app = express()
      .use(
        ({ method, url }, response, next) => (
          method === 'GET' && downloads.push(url),
          state.isDown ? response.sendStatus(502) : next()
        ),
      )
      .use('/files/moved.jpg', (_request, response) => response.redirect('/secret.jpg'))
      .use(express.static(folder));
    const origin = createServer(app);
    await once(origin.listen(0, '127.0.0.1'), 'listening');
    test.after(() => (origin.closeAllConnections(), origin.close()));
    const options = { source: `http://127.0.0.1:${origin.address().port}/files`, cache: tempFolder() };
    const [first, second] = [await serveUploads(test, {}, options), await serveUploads(test, {}, options)];

    assert.equal(await shown(await first.get('a.jpg?mri=160x1', WEBP)), 'webp 162×108 red');
    downloads.length = 0;
    assert.deepEqual(
      [(await second.get('a.jpg?mri=160x1', WEBP)).status, downloads, picturesIn(options.cache).length],
      [200, [], 1],
    );
    for (const path of ['gone.jpg', 'moved.jpg', '..%2Fsecret.jpg', '%2E%2E/secret.jpg'])
      assert.equal((await first.get(path)).status, 404, path);

    test.mock.method(console, 'error', () => undefined);
    state.isDown = true;
    assert.equal((await first.get('a.jpg?mri=160x1', AVIF)).status, 503);
    state.isDown = false;
    await writeFiles({ 'files/a.jpg': photo('green') }, folder);
    assert.equal(await shown(await first.get('a.jpg?mri=160x1', WEBP)), 'webp 162×108 green');
  });

  it('is one of the three kinds of place, and nothing else is', () => {
    const bad = [
      ...['ftp://a.test/x', 'gs://bucket', 's3://', 'https://me:secret@a.test/', 'https://a.test/?x', 7].map(
        (source) => ({ source }),
      ),
      { source: 'uploads', cache: 'https://a.test/' },
      { source: 's3://shop/uploads', cache: 's3://shop/uploads/variants' },
    ];
    for (const options of bad)
      assert.throws(() => imageHandler(options), { code: 'bad-option', message: /^(?!.*secret)/ });
  });
});

describe('a server that runs for long', () => {
  it('holds nothing for the files that its cache has written and dropped', async () => {
    const job = `import { PictureCache } from '${ROOT}dist/src/node/store/picture-cache.js';
      const cache = new PictureCache(process.argv[1], { maxBytes: 1000 });
      const heaps = [];
      for (const round of 'abc') {
        for (let i = 0; i < 2000; i++) cache.put(String(i).padStart(20, round), { format: 'json', data: Buffer.from('{}') });
        await cache.sweep();
        gc();
        heaps.push(process.memoryUsage().heapUsed);
      }
      console.log(heaps[2] - heaps[1]);`;
    const { stdout } = await finish(process.execPath, ['--expose-gc', '--input-type=module', '-e', job, tempFolder()]);
    assert.ok(parseInt(stdout) < 100_000, stdout);
  });
});
