import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { adopt, photo } from '../../support/adopted.js';
import { built } from '../../support/built.js';
import { listFiles, snapshot, tempFolder, writeFiles } from '../../support/files.js';
import { serveUploads } from '../../support/handler.js';

const FILES = { 'a.jpg': photo('red', 400, 250) };
const PAGE = { 'index.html': '<img src="a.jpg" alt="">' };
const avifsOf = ({ get }) => get('a.jpg').variants.filter(({ format }) => format === 'avif');
const avifsIn = (cache) => listFiles(cache).filter((path) => path.endsWith('.avif'));

describe('the cache of encoded pictures', () => {
  it('gives site and the handler the files that a build has made', async (test) => {
    const cache = tempFolder();
    const result = await built(FILES, { cache });
    const before = avifsIn(cache);
    const root = await writeFiles({ ...FILES, ...PAGE });
    await adopt(root, { cache, quality: undefined });
    const { get } = await serveUploads(test, FILES, { cache, quality: undefined });
    for (const variant of avifsOf(result)) {
      const lighter = listFiles(root).find((path) => path.endsWith(`.${variant.width}.avif`));
      const { body } = await get(`a.jpg?mri=${variant.width}x1`);
      assert.deepEqual([readFileSync(join(root, lighter)), body], Array(2).fill(result.bytesOf(variant)));
    }
    assert.deepEqual([before.length, avifsIn(cache)], [6, before]);
  });

  it('gives a build the step that the handler has made', async (test) => {
    const { get, cache } = await serveUploads(test, FILES, { quality: undefined });
    const { body } = await get('a.jpg?mri=320x1');
    // No encoder would make this file again.
    const marked = Buffer.concat([body, Buffer.from('\0\0\0\bfree')]);
    await writeFiles({ [avifsIn(cache)[0]]: marked }, cache);
    const result = await built(FILES, { cache });
    assert.deepEqual(result.bytesOf(avifsOf(result).find(({ width }) => width === 320)), marked);
  });

  it('changes nothing in a build, when it is warm or cannot be written', async () => {
    const [cache, blocked] = [tempFolder(), await writeFiles({ 'on-demand': 'a file' })];
    const outputs = [];
    for (const each of [cache, cache, blocked]) outputs.push(snapshot((await built(FILES, { cache: each })).out));
    assert.deepEqual(outputs.slice(1), [outputs[0], outputs[0]]);
  });
});
