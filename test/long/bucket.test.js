import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import sharp from 'sharp';
import { colorName, photo } from '../support/adopted.js';
import { pixelsOf, ROOT } from '../support/files.js';
import { ask } from '../support/handler.js';
import { startNginx } from '../support/hosts.js';
import { blocksOf } from '../support/manual.js';
import { start } from '../support/run.js';
import { startSeaweed, withSeaweed } from '../support/seaweed.js';
import { eventually, until } from '../support/until.js';

const Bucket = 'shop';
const OPTIONS = { source: 's3://shop/uploads', cache: 's3://shop/variants', base: '/up/', quality: 80 };

async function shown({ status, body }) {
  if (status !== 200) return status;
  const { width, height } = await sharp(body).metadata();
  return `${width} ${colorName((await pixelsOf(body))(width / 2, height / 2))}`;
}

describe('two servers on one bucket, behind nginx', withSeaweed, () => {
  const stops = [];
  let [s3, ports, cdn] = [];
  const upload = async (name, color) =>
    s3.client.putObject({ Bucket, Key: `uploads/${name}`, Body: await photo(color) });

  async function startServer(options) {
    const args = [`${ROOT}test/support/handler-server.js`, JSON.stringify({ ...OPTIONS, ...options })];
    const server = start(process.execPath, args, { env: { ...process.env, ...s3.env } });
    stops.push(server.stop);
    return Number((await until(() => /port (\d+)/.exec(server.stdout)))[1]);
  }

  before(async () => {
    s3 = await startSeaweed(Bucket);
    stops.push(s3.stop);
    ports = [await startServer(), await startServer()];
    const lines = blocksOf('docs/reference/handler.md').find(({ language }) => language === 'nginx').text;
    const upstream = `upstream app { ${ports.map((port) => `server 127.0.0.1:${port};`).join('')} }`;
    cdn = await startNginx(
      `location / { proxy_pass http://app; ${lines} }`,
      `${upstream} proxy_cache_path cache keys_zone=images:1m;`,
    );
    stops.push(cdn.stop);
  });
  after(() => Promise.all(stops.map((stop) => stop())));

  it('encode nothing that the other has made, and nor does a new deploy', async () => {
    await upload('a b/e\u0301+.jpg', 'blue');
    const path = '/up/a%20b/%C3%A9+.jpg?mri=160x1';
    const first = await ask(ports[0], path);
    assert.deepEqual([await shown(first), first.headers['content-type']], ['162 blue', 'image/avif']);
    // Only a server that reads the bucket's copy can answer with these bytes.
    const Body = await sharp(await photo('blue'))
      .resize(99)
      .avif()
      .toBuffer();
    await s3.client.putObject({
      Bucket,
      Key: `variants/${JSON.parse(first.headers.etag)}`,
      Body,
      ContentType: 'image/avif',
    });
    for (const port of [ports[1], await startServer(), cdn.port])
      assert.equal(await shown(await ask(port, path)), '99 blue');
  });

  it('show a new, a replaced and a deleted upload', async () => {
    const get = async () => shown(await ask(cdn.port, '/up/b.jpg?mri=160x1'));
    assert.equal(await get(), 404);
    await upload('b.jpg', 'red');
    assert.equal(await get(), '162 red');
    await upload('b.jpg', 'green');
    await eventually(async () => assert.equal(await get(), '162 green'));
    await s3.client.deleteObject({ Bucket, Key: 'uploads/b.jpg' });
    await eventually(async () => assert.equal(await get(), 404));
  });

  it('serve nothing outside the source', async () => {
    await s3.client.putObject({ Bucket, Key: 'secret.jpg', Body: await photo('red') });
    for (const path of ['../secret.jpg', '%2E%2E%2Fsecret.jpg', '/secret.jpg', 'x'.repeat(2000)]) {
      assert.equal((await ask(ports[0], `/up/${path}`)).status, 404, path);
    }
  });

  it('answer 503 while the bucket hangs or is down, and do not remember that', async () => {
    await upload('c.jpg', 'red');
    const get = async (port) => {
      const { status, headers } = await ask(port, '/up/c.jpg?mri=160x1');
      return [status, headers['retry-after']];
    };
    s3.pause();
    assert.deepEqual(await get(cdn.port).finally(s3.resume), [503, '2']);
    for (const port of [cdn.port, ...ports]) assert.deepEqual(await get(port), [200, undefined]);
    s3.stop();
    assert.deepEqual(await get(ports[0]), [503, '2']);
  });
});
