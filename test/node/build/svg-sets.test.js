import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { gzipSync } from 'node:zlib';
import { check } from 'mri-img/build';
import { openManifest } from 'mri-img/server';
import { built } from '../../support/built.js';
import { listFiles, LUCIDE, snapshot, svg, tempFolder, writeFiles } from '../../support/files.js';
import { strokedIcon, strokedSet } from '../../support/shapes.js';

const MONOCHROME = { monochrome: ['*'] };
const gzipped = (path) => gzipSync(readFileSync(path)).length;

describe('a large set of SVG icons', () => {
  it('has about one file for each icon, and a manifest under 25 KB', async () => {
    const { out, manifest, names, faults } = await built(LUCIDE, MONOCHROME);
    assert.deepEqual([faults, (await check(out)).errors], [[], []]);
    assert.ok(listFiles(out).length < names.length * 1.05 && gzipped(manifest) < 25_000);
  });

  it('is sharded where its names alone would weigh more', async () => {
    const name = (i) => createHash('sha256').update(`${i}`).digest('hex');
    const { out, manifest } = await built(
      Object.fromEntries(Array.from({ length: 800 }, (_, i) => [`x${name(i)}.svg`, strokedIcon(i)])),
      MONOCHROME,
    );
    const { shards, version } = JSON.parse(readFileSync(manifest));
    const weights = shards.map(([, hash]) => gzipped(join(out, `mri-files/${hash}.json`)));
    assert.ok(version === 2 && Math.max(...weights) < 8000, `${weights}`);
    assert.deepEqual([(await check(out)).images, (await check(out)).errors], [800, []]);
  });

  it('keeps each source under its name, writes nothing again, and gives a changed icon a new URL, with or without its ledger', async () => {
    const first = await built({ ...strokedSet(300), 'gradient.svg': svg(24, 'url(#a)') }, MONOCHROME);
    const again = () => built(first.source, { out: first.out, ...MONOCHROME });
    assert.deepEqual([first.bytesOf('s0a.svg').toString(), (await again()).written], [strokedIcon(0), 0]);
    assert.match(first.get('gradient.svg').variants[0].url, /mri-files/);
    await writeFiles({ 's0a.svg': strokedIcon(999) }, first.source);
    rmSync(join(first.out, '.mri-build.json'));
    const second = await again();
    assert.notEqual(second.get('s0a.svg').variants[0].url, first.get('s0a.svg').variants[0].url);
    assert.deepEqual([second.faults, snapshot(first.out)], [[], snapshot((await built(first.source, MONOCHROME)).out)]);
    await writeFiles({ 's1a.svg': strokedIcon(998) }, first.out);
    assert.match((await check(first.out)).errors[0].message, /does not hold "s1a.svg"/);
    assert.match((await openManifest(first.manifest, '/m.json')).inlineTag(['/s2a.svg']), /"names":\["s2a.svg"\]/);
  });

  it('stays in the first format while it is small', async () => {
    assert.equal(JSON.parse(readFileSync((await built(strokedSet(30), MONOCHROME)).manifest)).version, 1);
  });
});

describe('the files under logical names', () => {
  const DRAWINGS = { 'alert-16.svg': svg(16), 'alert-24.svg': svg(24) };
  const logical = ({ out }) => listFiles(out).filter((path) => /^[^/]*\.svg$/.test(path));

  it('are not written for aliases that had none, though a rebuild keeps the names', async () => {
    const out = tempFolder();
    await built(DRAWINGS, { out, builtInSchemes: false, fallbacks: false });
    const result = await built(DRAWINGS, { out });
    assert.deepEqual([logical(result), result.names], [['alert.svg'], ['alert-16.svg', 'alert-24.svg', 'alert.svg']]);
    assert.deepEqual([(await check(out)).warnings, (await built(DRAWINGS)).names], [[], ['alert.svg']]);
  });

  it('stay for old names that an earlier build wrote', async () => {
    const out = tempFolder();
    await built(DRAWINGS, { out, builtInSchemes: false });
    const before = statSync(join(out, 'alert-16.svg')).size;
    assert.deepEqual(
      [logical(await built(DRAWINGS, { out })).length, statSync(join(out, 'alert-16.svg')).size],
      [3, before],
    );
  });

  it('are left out with fallbacks: false', async () => {
    const result = await built(strokedSet(300), { fallbacks: false, ...MONOCHROME });
    assert.deepEqual([logical(result), result.names.length, (await check(result.out)).errors], [[], 300, []]);
  });

  it('are named in a warning when the output passes 20,000 files', async () => {
    const out = await writeFiles(Object.fromEntries(Array.from({ length: 20_000 }, (_, i) => [`other/${i}`, ''])));
    assert.match((await built(DRAWINGS, { out })).warnings[0].message, /20,005 files.*--no-fallbacks/);
  });
});

it('a build says how to give the text colour to icons that ask for it', async () => {
  const { warnings } = await built({ 'ui/a.svg': strokedIcon(0), 'ui/b.svg': strokedIcon(1), 'logo.svg': svg(9) });
  assert.deepEqual(
    warnings.map(({ code }) => code),
    ['text-colour'],
  );
  assert.match(warnings[0].message, /2 icons.*--monochrome 'ui\/\*\.svg'/);
});
