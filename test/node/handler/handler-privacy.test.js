import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { describe, it } from 'node:test';
import { setImmediate } from 'node:timers/promises';
import sharp from 'sharp';
import { PHOTOS } from '../../support/adopted.js';
import { noise } from '../../support/files.js';
import { serveUploads } from '../../support/handler.js';
import { until } from '../../support/until.js';

const RED = await PHOTOS['red.jpg'];
const controlOf = ({ headers }) => headers['cache-control'];

describe('the Cache-Control of imageHandler()', () => {
  it('lets no cache reuse an answer to a request with credentials, unless the pictures are everybody’s', async (test) => {
    const answers = [];
    for (const option of [undefined, () => false, false, true]) {
      const { get, handler } = await serveUploads(test, { 'a.jpg': RED }, { private: option, maxAge: 60 });
      const first = await get('a.jpg', { cookie: 'a=1' });
      const others = [
        controlOf(await get('a.jpg?mri=9x9', { authorization: 'Basic YTph' })),
        controlOf(await get('a.jpg', { cookie: 'a=1', 'if-none-match': first.headers.etag })),
        (await handler.fetch(new Request('http://a/up/a.jpg', { headers: { cookie: 'a=1' } }))).headers.get(
          'cache-control',
        ),
      ];
      assert.deepEqual(others, Array(3).fill(controlOf(first)));
      answers.push(controlOf(first));
    }
    assert.deepEqual(answers, [
      'no-cache, max-age=0',
      'no-cache, max-age=0',
      'public, max-age=60, s-maxage=60',
      'private, no-cache',
    ]);
  });

  it('is never wider than one that was set before it', async (test) => {
    const earlier = (request, response) => response.setHeader('Cache-Control', request.headers['x-control']);
    const { get } = await serveUploads(test, { 'a.jpg': RED }, { earlier, private: false, maxAge: 60 });
    for (const [before, after] of [
      ['private, no-store', 'private, no-store'],
      ['Private, max-age=5', 'Private, max-age=5'],
      ['no-cache', 'no-cache, max-age=0'],
      ['max-age=5, must-revalidate', 'max-age=5, s-maxage=5, must-revalidate'],
      ['public, s-maxage=0', 'public, max-age=60, s-maxage=0'],
      ['public, max-age=999', 'public, max-age=60, s-maxage=60'],
    ]) {
      assert.equal(controlOf(await get('a.jpg', { 'x-control': before })), after);
    }
    assert.equal(controlOf(await get('mri-manifest.json', { 'x-control': 'no-store' })), 'no-store');
  });
});

describe('the URLs of imageHandler()', () => {
  it('have one spelling, to which the others lead whether the file is there or not', async (test) => {
    const names = ['private/a.jpg', '@ann/a+[1].jpg', 'é #?%.jpg', 'ü/o\u0308.jpg'];
    const { get } = await serveUploads(test, Object.fromEntries(names.map((name) => [name, RED])));
    for (const [other, own, status = 200] of [
      ['%70rivate/a.jpg?mri=9x9', 'private/a.jpg?mri=9x9'],
      ['private/a%2Ejpg', 'private/a.jpg'],
      ['%70rivate/none.jpg', 'private/none.jpg', 404],
      ['%40ann/a%2B%5B1%5D.jpg', '@ann/a+[1].jpg'],
      ['%c3%a9%20%23%3f%25.jpg', '%C3%A9%20%23%3F%25.jpg'],
      ['u%CC%88/o%CC%88.jpg', '%C3%BC/%C3%B6.jpg'],
    ]) {
      const { status: moved, headers } = await get(other);
      assert.deepEqual([moved, headers.location, (await get(own)).status], [308, `/up/${own}`, status]);
    }
    for (const path of [
      '/private/a.jpg',
      './private/a.jpg',
      'x/../private/a.jpg',
      'private%2Fa.jpg',
      'private\\a.jpg',
      'PRIVATE/a.jpg',
    ]) {
      assert.equal((await get(path)).status, 404, path);
    }
  });
});

describe('a failure in imageHandler()', () => {
  it('is not an uncaught error or an open file, whenever a reader cancels a large body', async (test) => {
    const { handler } = await serveUploads(test, { 'a.png': noise(700, 700).png().toBuffer() });
    const body = async () => (await handler.fetch(new Request('http://a/up/a.png'))).body;
    const { length } = Buffer.from(await new Response(await body()).arrayBuffer());
    const openFiles = () => readdirSync('/dev/fd').length;
    const before = openFiles();
    for (let turns = 0; turns < 60; turns++) {
      const reader = (await body()).getReader();
      for (let i = 0; i < turns / 4; i++) await setImmediate();
      for (let i = 0; i < turns % 4; i++) await reader.read();
      await reader.cancel();
    }
    await until(() => openFiles() <= before);
    assert.equal((await new Response(await body()).arrayBuffer()).byteLength, length);
  });

  it('is not an uncaught error when other middleware has answered first', async (test) => {
    const earlier = ({ url }, response) => url.includes('late') && response.writeHead(504).end();
    const { get } = await serveUploads(test, { 'a.jpg': RED }, { earlier });
    assert.deepEqual([(await get('a.jpg?late')).status, (await get('a.jpg')).status], [504, 200]);
  });

  for (const [step, message] of [
    ['toBuffer', 'VipsJpeg: Insufficient memory (case 4)'],
    ['toBuffer', 'heifsave: Encoder plugin generated an error'],
    ['metadata', 'out of memory'],
  ]) {
    it(`is logged and not remembered, if it is "${message}"`, async (test) => {
      const { get } = await serveUploads(test, { 'a.jpg': RED });
      const logged = test.mock.method(console, 'error', () => undefined);
      test.mock.method(sharp.prototype, step, () => Promise.reject(new Error(message)), { times: 1 });
      const [first, second] = [await get('a.jpg?mri=9x9'), await get('a.jpg?mri=9x9')];
      assert.deepEqual([first.status, first.headers['retry-after'], second.status], [503, '2', 200]);
      assert.deepEqual(
        logged.mock.calls.map((call) => call.arguments.at(-1).message),
        [message],
      );
    });
  }

  it('is logged and answered with 500, if it is the app’s own', async (test) => {
    const { get, handler } = await serveUploads(test, { 'a.jpg': RED }, { private: (name) => name.no.such });
    const logged = test.mock.method(console, 'error', () => undefined);
    const answers = [await get('a.jpg'), await handler.fetch(new Request('http://a/up/a.jpg'))];
    assert.deepEqual([answers.map(({ status }) => status), logged.mock.callCount()], [[500, 500], 2]);
  });

  it('is a refusal for a file of a million empty parts', async (test) => {
    const parts = Buffer.alloc(4e6, Buffer.from([255, 0xfe, 0, 2]));
    const { get } = await serveUploads(test, { 'a.jpg': Buffer.concat([RED.subarray(0, 2), parts, RED.subarray(2)]) });
    assert.equal((await get('a.jpg')).status, 415);
  });
});
