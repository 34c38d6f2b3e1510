import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync, rmSync, statSync, watch as watchFolder, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { pathToFileURL } from 'node:url';
import { build, check } from 'mri-img/build';
import { parseManifest } from 'mri-img/core';
import { builtQuickly as built } from '../../support/built.js';
import { handWritten, iconFiles } from '../../support/e2e.js';
import { listFiles, noise, png, ROOT, snapshot, tempFolder, writeFiles } from '../../support/files.js';
import { packOf } from '../../../dist/src/core/manifest/packs.js';

const photo = (seed) => noise(300, 200, seed).jpeg().toBuffer();
const faultsOf = ({ errors }) => errors.map(({ code, file }) => `${code} ${file}`);

describe('a build', () => {
  it('gives the same bytes each time, and touches nothing when nothing has changed', async () => {
    const first = await built({ ...iconFiles(5), 'p.jpg': photo(1) });
    assert.deepEqual(snapshot((await built(first.source)).out), snapshot(first.out));
    const times = () => listFiles(first.out).map((path) => statSync(join(first.out, path)).mtimeMs);
    const before = times();
    const isList = (path) => ['mri-manifest.json', '.mri-build.json'].includes(path);
    assert.equal(first.written, listFiles(first.out).filter((path) => !isList(path)).length);
    assert.equal((await built(first.source, { out: first.out })).written, 0);
    assert.deepEqual(times(), before);
  });

  it('comes out the same after changes as from scratch, and mends a damaged file', async () => {
    const { source, out, get } = await built({
      ...iconFiles(5),
      'old/p.jpg': photo(1),
      'q.jpg': photo(2),
      'r.jpg': photo(4),
    });
    rmSync(join(source, 'old'), { recursive: true });
    writeFileSync(new URL(get('r.jpg').variants[0].url), 'half');
    await writeFiles({ 'q.jpg': photo(3) }, source);
    await built(source, { out });
    assert.deepEqual(snapshot(out), snapshot((await built(source)).out));
  });

  it('neither removes nor replaces a file that it did not write', async () => {
    const mine = { 'notes.txt': 'a', 'taken.png': 'b', 'mri-files/whatever.png': 'c' };
    const out = await writeFiles(mine);
    const first = await built({ 'taken.png': png(8), 'edited.png': png(9), 'gone.png': png(10) }, { out });
    assert.deepEqual(first.faults, ['output-conflict taken.png']);
    await writeFiles({ 'edited.png': 'd' }, out);
    await built({ 'new.png': png(11) }, { out });
    assert.deepEqual(
      listFiles(out).filter((path) => !/11x11|mri-.*json/.test(path)),
      ['edited.png', 'mri-files/whatever.png', 'new.png', 'notes.txt', 'taken.png'],
    );
    assert.equal(readFileSync(join(out, 'taken.png'), 'utf8'), 'b');
  });

  it('refuses to overwrite its sources, or a hand-written manifest', async () => {
    const source = await writeFiles({ 'a.png': png(8) });
    await assert.rejects(build({ source, out: source }), { code: 'output-conflict' });
    await assert.rejects(build({ source, out: join(await writeFiles(handWritten(1)), 'img') }), {
      code: 'output-conflict',
    });
  });

  it('does not read an output folder inside the source back in', async () => {
    const source = await writeFiles({ 'a.png': png(8) });
    for (let i = 0; i < 2; i++)
      assert.deepEqual((await built(source, { out: join(source, 'site/img') })).names, ['a.png']);
  });

  it('skips an earlier output among the sources, but not what someone put beside it', async () => {
    const source = await writeFiles({ 'a.png': png(8), 'old/mine.png': png(9) });
    await built({ 'a.png': png(8), 'deep/b.png': png(7) }, { out: join(source, 'old') });
    assert.deepEqual((await built(source)).names, ['a.png', 'old/mine.png']);
  });

  for (const rebuildsFirst of [true, false]) {
    it(`recovers from a lost ledger, ${rebuildsFirst ? 'after' : 'with no'} rebuild before the next change`, async () => {
      const { source, out } = await built({ 'a.png': png(8), 'gone.png': png(9), 'p.jpg': photo(1) });
      rmSync(join(out, '.mri-build.json'));
      if (rebuildsFirst) await built(source, { out });
      rmSync(join(source, 'gone.png'));
      await writeFiles({ 'a.png': png(10), 'p.jpg': photo(2) }, source);
      assert.deepEqual((await built(source, { out })).faults, []);
      assert.deepEqual(snapshot(out), snapshot((await built(source)).out));
    });
  }

  for (const [moment, folder] of [
    ['variants', 'mri-files'],
    ['fallbacks', ''],
  ]) {
    it(`leaves the previous output working when it is killed while writing ${moment}`, async () => {
      const photos = (offset) => Object.fromEntries([1, 2, 3, 4].map((i) => [`${i}.jpg`, photo(i + offset)]));
      const { source, out } = await built(photos(0));
      await writeFiles(photos(10), source);
      const args = ['build', source, '--out', out, '--no-avif', '--quality=80'];
      const child = spawn(process.execPath, [join(ROOT, 'dist/src/node/cli/bin.cjs'), ...args]);
      const watcher = watchFolder(join(out, folder), () => child.kill('SIGKILL'));
      await once(child, 'exit');
      watcher.close();
      const { images, errors } = await check(out);
      assert.deepEqual([images, errors], [4, []]);
      assert.deepEqual((await built(source, { out })).faults, []);
    });
  }
});

describe('output stored in format 1', () => {
  const stored = join(ROOT, 'test/fixtures/format-1');

  it('opens whole', async () => {
    assert.deepEqual(await check(stored), { images: 5, variants: 26, skipped: 0, errors: [], warnings: [] });
    const image = parseManifest(readFileSync(join(stored, 'mri-manifest.json')), 'https://a.test/m.json').get('i3.png');
    assert.deepEqual(
      [image.width, image.variants.map(({ width }) => width), image.variants.every((each) => packOf(each).offset > 0)],
      [16, [16, 32, 64], true],
    );
  });

  it('is built over with the same icons, whose files keep their URLs', async () => {
    const out = tempFolder();
    cpSync(stored, out, { recursive: true });
    const before = parseManifest(readFileSync(join(out, 'mri-manifest.json')), pathToFileURL(out + '/').href);
    const names = before.names().filter((name) => name.endsWith('.png'));
    const sources = names.flatMap((name) =>
      before.get(name).variants.map(({ url, width }) => [`${width}x${width}/${name}`, readFileSync(new URL(url))]),
    );
    const after = await built(Object.fromEntries(sources), { out });
    assert.deepEqual([after.faults, after.written, names.map(after.get)], [[], 0, names.map(before.get)]);
  });

  it('is built over, and cleaned up', async () => {
    const out = tempFolder();
    cpSync(stored, out, { recursive: true });
    const { source, faults } = await built({ 'i0.png': png(5) }, { out });
    assert.deepEqual(
      [faults, listFiles(out).filter((path) => !path.endsWith('.bin'))],
      [[], listFiles((await built(source)).out)],
    );
  });
});

describe('check', () => {
  it('finds missing, wrongly sized and corrupt files, and bad entries, in a hand-written manifest', async () => {
    const files = handWritten(3);
    const manifest = files['img/mri-manifest.json']
      .replace('"i2.png":{"width":16', '"i2.png":{"width":"big"')
      .replace('"64x64/i1', '"/img/64x64/i1');
    const folder = join(
      await writeFiles({
        ...files,
        'img/mri-manifest.json': manifest,
        'img/32x32/i0.png': png(33),
        'img/16x16/i1.png': 'x',
      }),
      'img',
    );
    rmSync(join(folder, '64x64/i0.png'));
    assert.deepEqual(faultsOf(await check(folder)), [
      'source-unreadable 16x16/i1.png',
      'size-mismatch 32x32/i0.png',
      'missing-file 64x64/i0.png',
      'manifest-entry mri-manifest.json',
    ]);
  });

  it('finds a changed variant and a missing pack in a built one', async () => {
    const { out, get } = await built(iconFiles(4));
    const [small, large] = get('i0.png').variants;
    writeFileSync(new URL(small.url), await png(16, 16, 'black'));
    rmSync(new URL(packOf(large).url));
    assert.deepEqual([...new Set((await check(out)).errors.map(({ code }) => code))].sort(), [
      'missing-file',
      'source-unreadable',
    ]);
  });
});
