import assert from 'node:assert/strict';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { fileURLToPath } from 'node:url';
import { build, check } from 'mri-img/build';
import { parseManifest } from 'mri-img/core';
import sharp from 'sharp';
import { builtQuickly as built } from '../../support/built.js';
import {
  listFiles,
  noise,
  pixelsOf,
  png,
  QUICKLY,
  snapshot,
  solid,
  tempFolder,
  writeFiles,
} from '../../support/files.js';

const tileFolder = (result, name) => fileURLToPath(result.get(name).tiles.url).replace('.dzi', '_files');

describe('build --tiles', () => {
  it('gives a master above 4,096 px a Deep Zoom pyramid in place of its largest steps, with no camera data', async () => {
    const photo = noise(4500, 300)
      .withExif({ IFD0: { Make: 'SecretCamera' } })
      .jpeg()
      .toBuffer();
    const result = await built({ 'wide.jpg': photo, 'edge.png': png(4096, 8) }, { tiles: true });
    const { width, variants, tiles } = result.get('wide.jpg');
    assert.deepEqual(
      [width, variants.at(-1).width, result.get('edge.png').tiles, result.faults],
      [4500, 4096, undefined, []],
    );
    assert.match(
      String(result.bytesOf(tiles)),
      /Format="jpeg" Overlap="1" TileSize="254">\s*<Size Width="4500" Height="300"/,
    );
    const last = await sharp(join(tileFolder(result, 'wide.jpg'), '13/17_1.jpeg')).metadata();
    assert.deepEqual([last.width, last.height], [4500 - 17 * 254 + 1, 300 - 254 + 1]);
    assert.equal((await sharp(result.bytesOf('wide.jpg')).metadata()).width, 4096);
    assert.deepEqual(
      listFiles(result.out).filter((path) => result.bytesOf(path).includes('SecretCamera')),
      [],
    );
    assert.deepEqual((await check(result.out)).errors, []);
  });

  it('turns a master upright, keeps transparency, and cuts flat art without loss', async () => {
    const turned = sharp(
      await solid(4200, 20, 'blue').extend({ left: 100, background: 'red' }).png().toBuffer(),
    ).withMetadata({ orientation: 6 });
    const files = {
      'turned.jpg': turned.jpeg().toBuffer(),
      'clear.png': noise(4200, 20).ensureAlpha(0.5).png().toBuffer(),
      'flat.png': png(4200, 20),
    };
    const result = await built(files, { tiles: true });
    assert.deepEqual(
      Object.keys(files).map((name) => result.get(name).tiles.facts.format),
      ['jpeg', 'webp', 'png'],
    );
    assert.equal(result.get('turned.jpg').height, 4300);
    assert.ok((await pixelsOf(join(tileFolder(result, 'turned.jpg'), '13/0_0.jpeg')))(10, 10)[0] > 240);
    assert.equal((await sharp(join(tileFolder(result, 'clear.png'), '13/0_0.webp')).metadata()).hasAlpha, true);
  });

  it('gives the same bytes each time, cuts again only what is missing, and removes a pyramid that has gone', async () => {
    const first = await built({ 'a.jpg': noise(4200, 20).jpeg().toBuffer() }, { tiles: true });
    const options = { source: first.source, out: first.out, tiles: true, ...QUICKLY };
    const before = snapshot(first.out);
    assert.equal((await build(options)).written, 0);
    const folder = tileFolder(first, 'a.jpg');
    rmSync(join(folder, '12/3_0.jpeg'));
    assert.match((await check(first.out)).errors[0].message, /some of its tiles are not there/);
    await build(options);
    assert.deepEqual(snapshot(first.out), before);
    await writeFiles({ 'a.jpg': noise(4300, 20, 2).jpeg().toBuffer() }, first.source);
    assert.equal((await built(first.source, options)).get('a.jpg').tiles.facts.width, 4300);
    assert.equal(existsSync(folder), false);
    await build({ ...options, tiles: false });
    assert.deepEqual(
      listFiles(first.out).filter((path) => /dzi|_files/.test(path)),
      [],
    );
  });

  it('names a master that is cut short or over the limit, and leaves nothing of it', async () => {
    const whole = await noise(4200, 200).jpeg().toBuffer();
    const source = await writeFiles({
      'short.jpg': whole.subarray(0, whole.length / 2),
      'large.png': png(5000, 300),
      'a.png': png(16),
    });
    const result = await built(source, { tiles: true, maxPixels: 1e6, out: tempFolder() });
    assert.deepEqual([result.names, result.faults], [['a.png'], ['limit large.png', 'source-unreadable short.jpg']]);
    assert.equal(JSON.parse(readFileSync(result.manifest)).rows.length, 1);
    assert.deepEqual(
      listFiles(result.out).filter((path) => /dzi|_files/.test(path)),
      [],
    );
  });
});

describe('tiles in a hand-written manifest', () => {
  const read = (tiles) =>
    parseManifest({ version: 1, images: { 'a.jpg': { width: 900, height: 600, tiles } } }, 'https://a.test/img/m.json');

  it('are a URL, or that with the facts, and need no variants', () => {
    assert.deepEqual(read(' a.dzi?token=1').get('a.jpg').tiles, { url: 'https://a.test/img/a.dzi?token=1' });
    assert.deepEqual(read('https://b.test/iiif/a%2Fb/info.json').get('a.jpg').variants, []);
    const { facts } = read({ url: 'a.dzi', tileSize: '256', format: 'jpg' }).get('a.jpg').tiles;
    assert.deepEqual(facts, { width: 900, height: 600, tileSize: 256, overlap: 0, format: 'jpg' });
  });

  it('are refused by field where they cannot be either kind', () => {
    assert.match(read('https://b.test/iiif/a').problems[0].message, /"tiles" is .* Deep Zoom .dzi or a IIIF info.json/);
    assert.match(read('javascript:a.dzi').problems[0].message, /"tiles" is .* https: URL/);
    assert.match(read({ url: 'a.dzi', tileSize: 256, format: '../x' }).problems[0].message, /"tiles.format"/);
  });
});
