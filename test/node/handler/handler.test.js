import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { imageHandler } from 'mri-img/handler';
import sharp from 'sharp';
import { colorName, photo, PHOTOS } from '../../support/adopted.js';
import { noise, pixelsOf, png, svg, tempFolder, writeFiles } from '../../support/files.js';
import { ask, AVIF, picturesIn, serveUploads } from '../../support/handler.js';
import { nginx, startNginx } from '../../support/hosts.js';
import { blocksOf } from '../../support/manual.js';
import { until } from '../../support/until.js';

const RED = await PHOTOS['red.jpg'];
const GPS = { IFD0: { Make: 'SecretCam' }, IFD3: { GPSLatitudeRef: 'N', GPSLatitude: '51/1 30/1 0/1' } };
const described = async ({ headers, body }) => `${headers['content-type']} ${(await sharp(body).metadata()).width}`;
const middleOf = async ({ body }) =>
  colorName(
    (await pixelsOf(body))((await sharp(body).metadata()).width / 2, (await sharp(body).metadata()).height / 2),
  );
const requestFor = (path, init) => new Request(`http://example.test/up/${path}`, { headers: AVIF, ...init });

describe('imageHandler()', () => {
  it('answers with the step that the resolver picks, in the format that is accepted, and tells the base size', async (test) => {
    const { get } = await serveUploads(test, { 'a b/é.jpg': RED, 'icon.png': png(32) });
    const at = async (need, accept) =>
      described(await get(`a%20b/%C3%A9.jpg?mri=${need}`, accept === undefined ? AVIF : { accept }));
    assert.deepEqual(
      [
        await at('480x320'),
        await at('100x300'),
        await at('0.2x'),
        await at('9000x9000'),
        await at('200x1', 'image/webp,image/avif;q=0'),
        await at('200x1', '*/*'),
      ],
      ['image/avif 499', 'image/avif 499', 'image/avif 141', 'image/avif 640', 'image/webp 213', 'image/jpeg 213'],
    );
    const { headers } = await get('a%20b/%C3%A9.jpg?mri=480x320');
    assert.deepEqual(
      [headers['server-timing'], headers.vary, await described(await get('icon.png?mri=9x9'))],
      ['mri;desc=640x427', 'Accept', 'image/png 32'],
    );
    assert.equal(
      (await get('a%20b/%C3%A9.jpg?mri=480x320', { ...AVIF, 'if-none-match': `W/${headers.etag}` })).status,
      304,
    );
  });

  it('gives the same through fetch, and passes on what is not its own', async (test) => {
    const { get, handler, port } = await serveUploads(test, { 'a.jpg': RED });
    const response = await handler.fetch(requestFor('a.jpg?mri=200x100'));
    assert.deepEqual(Buffer.from(await response.arrayBuffer()), (await get('a.jpg?mri=200x100')).body);
    const head = await handler.fetch(requestFor('a.jpg', { method: 'HEAD' }));
    assert.deepEqual([head.body, head.headers.get('content-length')], [null, `${RED.length}`]);
    const statuses = [
      await ask(port, '/upper/a.jpg'),
      await get('a.jpg', {}, { method: 'POST' }),
      await handler.fetch(requestFor('../a.jpg')),
      await get('a.jpg?mri=large'),
    ];
    assert.deepEqual(
      statuses.map(({ status }) => status),
      [418, 418, 404, 400],
    );
  });

  it('gives a plain request the original’s pixels, the right way up, and no camera data in any format', async (test) => {
    const formats = ['jpeg', 'png', 'webp', 'avif'];
    const tagged = (format) =>
      noise(200, 140)
        .withExif(GPS)
        .withXmp('<x>SecretCam</x>')
        .withMetadata({ orientation: format === 'jpeg' ? 6 : 1 })
        .toFormat(format)
        .toBuffer();
    const { get, source } = await serveUploads(
      test,
      Object.fromEntries(formats.map((format) => [format, tagged(format)])),
    );
    for (const format of formats) {
      const [original, { body }] = [fs.readFileSync(join(source, format)), await get(format)];
      const pixels = (bytes) => sharp(bytes, { autoOrient: true }).raw().toBuffer();
      assert.deepEqual(
        [
          original.includes('SecretCam'),
          body.includes('SecretCam'),
          (await get(`${format}?mri=1x`)).body.includes('SecretCam'),
        ],
        [true, false, false],
        format,
      );
      assert.ok((await pixels(body)).equals(await pixels(original)), format);
    }
  });

  it('shows a replaced file at once, and no deleted one', async (test) => {
    const { get, source } = await serveUploads(test, { 'a.jpg': RED });
    const { headers } = await get('a.jpg?mri=100x1');
    await writeFiles({ 'a.jpg': photo('green') }, source);
    assert.equal(await middleOf(await get('a.jpg?mri=100x1', { ...AVIF, 'if-none-match': headers.etag })), 'green');
    fs.rmSync(join(source, 'a.jpg'));
    assert.equal((await get('a.jpg?mri=100x1')).status, 404);
  });

  it('marks private pictures', async (test) => {
    const { get } = await serveUploads(
      test,
      { 'a.jpg': RED, 'me/a.jpg': RED },
      { private: (name) => name.startsWith('me/'), maxAge: 60 },
    );
    const answers = [await get('a.jpg'), await get('me/a.jpg?mri=9x9')];
    assert.deepEqual(
      answers.map(({ headers }) => headers['cache-control']),
      ['public, max-age=60, s-maxage=60', 'private, no-cache'],
    );
  });

  it('names a bad option', async () => {
    const source = tempFolder();
    for (const options of [{}, { source, base: 'up' }, { source, cache: join(source, 'a') }, { source, maxAge: -1 }]) {
      assert.throws(() => imageHandler(options), { code: 'bad-option' });
    }
  });
});

describe('imageHandler() on the open internet', () => {
  it('reads only visible files inside its folder', async (test) => {
    const outside = await writeFiles({ 'secret.jpg': RED });
    const { get, source } = await serveUploads(test, { 'a.jpg': RED, '.hidden.jpg': RED, '.git/a.jpg': RED });
    const links = {
      'out.jpg': join(outside, 'secret.jpg'),
      out: outside,
      'peek.jpg': '.hidden.jpg',
      'same.jpg': 'a.jpg',
    };
    for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, join(source, name));
    const sibling = outside.split('/').at(-1);
    const paths = [
      'out.jpg',
      'out/secret.jpg',
      'peek.jpg',
      '.hidden.jpg',
      '%2Egit/a.jpg',
      `../${sibling}/secret.jpg`,
      `..%2F${sibling}%2Fsecret.jpg`,
      `${outside}/secret.jpg`,
      'a.jpg%00',
      '%',
      '',
    ];
    for (const path of paths) assert.equal((await get(path)).status, 404, path);
    assert.equal((await get('same.jpg')).status, 200);
  });

  it('refuses what is not a whole image or is too large, and serves an SVG in a sandbox', async (test) => {
    const damaged = Buffer.from(await noise(300, 300).png().toBuffer()).fill(0, 900, 1000);
    const files = {
      'half.jpg': RED.subarray(0, 9000),
      'damaged.png': damaged,
      'empty.jpg': '',
      'page.jpg': '<!doctype html>',
      'page.svg': '<html><script>1</script></html>',
      'a.html': svg(9),
    };
    const { get } = await serveUploads(
      test,
      {
        ...files,
        'huge.png': png(2000),
        'a.svg': svg(9),
        'video.jpg': Buffer.concat([RED, Buffer.from([255, 218]), Buffer.alloc(99)]),
      },
      { maxPixels: 1e6 },
    );
    for (const name of Object.keys(files))
      for (const query of ['', '?mri=99x99']) assert.equal((await get(name + query)).status, 415, name);
    assert.deepEqual([(await get('huge.png?mri=9x9')).status, (await get('video.jpg?mri=9x9')).status], [413, 200]);
    assert.match((await get('a.svg?mri=9x9')).headers['content-security-policy'], /^sandbox;/);
  });

  it('has few sizes whatever is asked for, and drops the least recently used', async (test) => {
    const first = await serveUploads(test, { 'a.jpg': RED });
    for (let width = 1; width < 900; width += 23) await first.get(`a.jpg?mri=${width}x${width % 50 || 1}&${width}`);
    assert.equal(picturesIn(first.cache).length, 16);

    const names = [...'abcdefgh'];
    const { get, cache } = await serveUploads(
      test,
      Object.fromEntries(names.map((name) => [name, Buffer.concat([RED, Buffer.from(name)])])),
      { maxCacheBytes: RED.length * 4 },
    );
    const fileOf = async (name) => join(cache, 'on-demand', `${JSON.parse((await get(name)).headers.etag)}.jpg`);
    const kept = await fileOf('a');
    const { ino } = fs.statSync(kept);
    for (const [i, name] of names.entries()) {
      fs.utimesSync(await fileOf(name), i, i);
      await get('a');
    }
    assert.deepEqual([picturesIn(cache).length, fs.statSync(kept).ino], [3, ino]);
  });

  it('shares one encode, answers 503 past its queue, and frees the place of a client that leaves', async (test) => {
    const { handler } = await serveUploads(test, { 'a.jpg': photo('red', 2600, 1700) }, { maxQueue: 1 });
    const status = async (width, signal) => {
      const response = await handler.fetch(requestFor(`a.jpg?mri=${width}x1`, { signal }));
      return `${response.status}${response.headers.get('retry-after') ? ' later' : ''}`;
    };
    assert.deepEqual(await Promise.all(Array.from({ length: 20 }, () => status(400))), Array(20).fill('200'));

    const leaving = new AbortController();
    const crowd = [1600, 1400, 1280, 1100, 960, 840].map((width) => status(width, leaving.signal));
    assert.deepEqual([await crowd.at(-1), await status(64), await status(400)], ['503 later', '503 later', '200']);
    leaving.abort();
    assert.equal(await status(64), '200');
    await Promise.all(crowd);
  });

  it('serves whole files from a cache that is shared, damaged or cannot be written', async (test) => {
    const first = await serveUploads(test, { 'a.jpg': RED });
    const second = await serveUploads(test, {}, { source: first.source, cache: first.cache });
    const [{ body }, other] = await Promise.all([first, second].map(({ get }) => get('a.jpg?mri=300x1')));
    assert.deepEqual([other.body, picturesIn(first.cache).length], [body, 1]);
    for (const length of [body.length - 9, 0]) {
      fs.truncateSync(join(first.cache, picturesIn(first.cache)[0]), length);
      assert.deepEqual((await second.get('a.jpg?mri=300x1')).body, body);
    }
    const blocked = await serveUploads(test, { 'a.jpg': RED }, { cache: await writeFiles({ 'on-demand': 'a file' }) });
    assert.deepEqual((await blocked.get('a.jpg?mri=300x1')).body, body);
  });

  it('lets nginx’s cache serve each format, and no private or replaced picture', { skip: nginx.skip }, async (test) => {
    const origin = await serveUploads(test, { 'a.jpg': RED, 'me.jpg': RED }, { private: (name) => name === 'me.jpg' });
    const lines = blocksOf('docs/reference/handler.md').find(({ language }) => language === 'nginx').text;
    const cdn = await startNginx(
      `location / { proxy_pass http://127.0.0.1:${origin.port}; ${lines} }`,
      'proxy_cache_path cache keys_zone=images:1m;',
    );
    test.after(cdn.stop);
    const get = (name, headers) => ask(cdn.port, `/up/${name}?mri=200x1`, headers);
    const bodiesSent = (name) =>
      origin.log.filter(({ req, statusCode }) => req.url.includes(name) && statusCode === 200).length;
    for (let round = 0; round < 3; round++) {
      assert.deepEqual(
        [await described(await get('a.jpg')), await described(await get('a.jpg', { accept: 'image/webp' }))],
        ['image/avif 213', 'image/webp 213'],
      );
      await get('me.jpg');
    }
    assert.deepEqual([bodiesSent('a.jpg'), bodiesSent('me.jpg')], [2, 3]);
    await writeFiles({ 'a.jpg': photo('green') }, origin.source);
    await until(async () => (await middleOf(await get('a.jpg'))) === 'green');
  });
});
