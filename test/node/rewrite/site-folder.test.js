import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { adoptSite, rewriteSite } from 'mri-img/server';
import { build } from 'mri-img/build';
import { adopt, photo } from '../../support/adopted.js';
import { listFiles, LUCIDE, ROOT, snapshot, tempFolder, writeFiles } from '../../support/files.js';
import { finish, start } from '../../support/run.js';
import { until } from '../../support/until.js';

const [RED, GREEN] = await Promise.all([photo('red', 300, 200), photo('green', 300, 200)]);
const page = (body, head = '') => `<!doctype html><head>${head}</head><body>${body}`;
const siteOf = (files) => writeFiles({ 'index.html': page('<img src="a.jpg">'), 'a.jpg': RED, ...files });
const read = (root, path = 'index.html') => fs.readFileSync(join(root, path), 'utf8');
const edit = (root, path, from, to) => fs.writeFileSync(join(root, path), read(root, path).replace(from, to));
const siteArgs = (...args) => [join(ROOT, 'dist/src/node/cli/bin.cjs'), 'site', '--quality=80', ...args];
const stamps = (root) => listFiles(root).map((path) => [path, fs.statSync(join(root, path)).ino]);

describe('a rerun', () => {
  const PAGES = [
    page('<img src="a.jpg" loading="eager"><p style="height:100px;background:url(b.jpg)">'),
    page(
      '<video poster="b.jpg"></video><script src="app.js"></script>',
      '<link rel="preload" as="image" href="b.jpg">',
    ),
    page(
      '<img src="/b.jpg" fetchpriority="high">',
      `<meta http-equiv="Content-Security-Policy" content="script-src 'sha256-a'">`,
    ),
    page('Text', '<link rel="stylesheet" href="a.css">'),
  ];
  const pageName = fc.constantFrom('index.html', 'two.html');
  const change = fc.oneof(
    fc.record({ write: fc.tuple(pageName, fc.constantFrom(...PAGES)) }),
    fc.record({ write: fc.tuple(fc.constantFrom('a.jpg', 'b.jpg', 'c/d.jpg'), fc.constantFrom(RED, GREEN)) }),
    fc.record({
      write: fc.constantFrom(
        ['a.css', 'body{background:url(a.jpg)}'],
        ['sw.js', ''],
        ['index.html.gz', gzipSync(PAGES[0], { level: 1 })],
      ),
    }),
    fc.record({ remove: fc.constantFrom('two.html', 'a.jpg', 'b.jpg', 'sw.js') }),
    fc.record({
      edit: fc.tuple(
        pageName,
        fc.constantFrom(['100px', '300px'], ['<body>', '<body><img src="b.jpg">'], ['sha256-a', 'sha256-b']),
      ),
    }),
  );
  const flags = fc.record({ offline: fc.boolean(), avif: fc.boolean(), exclude: fc.subarray(['two.html', 'b.jpg']) });

  async function apply(root, { write, remove, edit: [path, texts] = [] }) {
    if (write) await writeFiles({ [write[0]]: write[1] }, root);
    if (remove) fs.rmSync(join(root, remove), { force: true });
    if (path && fs.existsSync(join(root, path))) edit(root, path, ...texts);
  }
  /** A compressed copy that its author let go stale is compressed anew, so its bytes may depend on the history. */
  const contents = (root) => Object.entries(snapshot(root)).filter(([path]) => !/\.gz|\.mri-site\.json/.test(path));

  it('gives what a fresh run would, in place and with out, and undo gives the author’s files', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.tuple(fc.array(change, { maxLength: 3 }), flags), { minLength: 2, maxLength: 4 }),
        async (steps) => {
          const files = { 'index.html': PAGES[0], 'two.html': PAGES[1], 'b.jpg': GREEN };
          const [source, inPlace, out] = [await siteOf(files), await siteOf(files), tempFolder()];
          for (const [changes, options] of steps) {
            for (const each of changes) for (const root of [source, inPlace]) await apply(root, each);
            const fresh = tempFolder();
            await adopt(source, { ...options, out: fresh });
            await adopt(source, { ...options, out });
            await adopt(inPlace, options);
            assert.deepEqual(snapshot(out), snapshot(fresh));
            assert.deepEqual(contents(inPlace), contents(fresh));
          }
          await adopt(inPlace, { undo: true });
          assert.deepEqual([contents(inPlace), listFiles(inPlace)], [contents(source), listFiles(source)]);
        },
      ),
      { seed: 1, numRuns: 25 },
    ));

  it('keeps what the author has written over one of our attributes', async () => {
    const root = await siteOf({ 'index.html': page('<img src="a.jpg"><video poster="a.jpg"></video>') });
    await adopt(root);
    edit(root, 'index.html', /poster="mri-site[^"]*"/, 'poster="new.jpg"');
    edit(root, 'index.html', 'loading="lazy"', 'loading="eager"');
    await adopt(root, { undo: true });
    assert.equal(read(root), page('<img loading="eager" src="a.jpg"><video poster="new.jpg"></video>'));
  });

  it('takes a page near the size limit both times or neither', async () => {
    const text = page('<img src="a.jpg">').padEnd(9_999_900);
    const root = await siteOf({ 'index.html': text });
    const run = async () =>
      (await adoptSite(root, { quality: 80, cache: tempFolder() })).errors.map(({ code }) => code);
    assert.deepEqual([await run(), await run(), read(root) === text], [['limit'], ['limit'], true]);
  });

  it('gives a page with an icon one worker, once', async () => {
    const root = await siteOf({ 'index.html': page('<mri-img src="img/x.svg" alt="" monochrome></mri-img>') });
    await build({
      source: await writeFiles({ 'x.svg': fs.readFileSync(join(LUCIDE, 'x.svg')) }),
      out: join(root, 'img'),
    });
    const before = snapshot(root);
    assert.equal((await adopt(root, { offline: true })).icons, 1);
    assert.deepEqual(read(root).match(/mri-worker|data-worker/g), ['data-worker']);
    assert.equal((await adopt(root, { offline: true })).changed, 0);
    await adopt(root, { undo: true });
    assert.deepEqual(snapshot(root), before);
  });
});

describe('--out', () => {
  it('refuses a site that was adopted in place', async () => {
    const [first, second] = [await siteOf(), await siteOf({ 'a.jpg': GREEN })];
    await adopt(first);
    const before = snapshot(first);
    await assert.rejects(adopt(second, { out: first }), { code: 'output-conflict' });
    assert.deepEqual(snapshot(first), before);
  });

  it('touches only what changed, drops what is gone, and keeps a file that someone else put there', async () => {
    const [root, out] = [await siteOf({ 'old/a.html': page('Old'), 'b.txt': 'b' }), tempFolder()];
    await adopt(root, { out });
    await writeFiles({ CNAME: 'example.com' }, out);
    const before = stamps(out);
    await adopt(root, { out });
    assert.deepEqual(stamps(out), before);
    fs.rmSync(join(root, 'old'), { recursive: true });
    assert.deepEqual((await adopt(root, { out })).removedFiles, ['old/a.html']);
    assert.deepEqual([fs.existsSync(join(out, 'old')), read(out, 'CNAME')], [false, 'example.com']);
  });

  it('stays whole when a run is killed, and from a read-only source', async () => {
    const many = (text) =>
      Object.fromEntries(Array.from({ length: 400 }, (_, i) => [`p/${i}.html`, page(`${text}<img src="../a.jpg">`)]));
    const [root, out, fresh] = [await siteOf(many('One')), tempFolder(), tempFolder()];
    await adopt(root, { out });
    const before = listFiles(out);
    await writeFiles(many('Two'), root);
    for (const path of listFiles(root)) fs.chmodSync(join(root, path), 0o444);
    const run = start(process.execPath, siteArgs(root, '--out', out, '--cache', tempFolder()));
    await until(() => read(out, 'p/0.html').includes('Two'));
    await run.stop().catch(() => {});
    for (const path of before.filter((each) => each.endsWith('.html')))
      assert.match(read(out, path), /data-mri-listings.*a\.jpg">$/);
    for (const each of [out, fresh]) await adopt(root, { out: each });
    assert.deepEqual(snapshot(out), snapshot(fresh));
  });
});

describe('the folder', () => {
  it('is never left through a link, or through a URL', async () => {
    const parent = await writeFiles({
      'other/accounts.2024.pdf': 'a',
      'site/a.jpg': RED,
      'site/index.html': page('<img src="a.jpg">'),
    });
    fs.symlinkSync('../other', join(parent, 'site/mri-site'));
    await assert.rejects(adopt(join(parent, 'site')), { code: 'output-conflict' });
    await writeFiles(
      { 'site/index.html': page('<mri-img src="a.jpg"></mri-img><script src="/..%2Fother/mri-img.js"></script>') },
      parent,
    );
    await rewriteSite(join(parent, 'site'));
    assert.deepEqual(listFiles(join(parent, 'other')), ['accounts.2024.pdf']);
  });

  it('keeps a file of the author’s in mri-site, and each page’s mode and owner', async () => {
    const root = await siteOf({
      'mri-site/accounts.2024.pdf': 'a',
      'index.html.gz': gzipSync(page('<img src="a.jpg">'), { level: 1 }),
    });
    const file = join(root, 'index.html');
    fs.chmodSync(file, 0o640);
    if (process.getuid() === 0) fs.chownSync(file, 1234, 1234);
    const facts = () => ['mode', 'uid', 'gid'].map((name) => fs.statSync(file)[name]);
    const [before, factsBefore] = [snapshot(root), facts()];
    await adopt(root);
    assert.deepEqual(facts(), factsBefore);
    await adopt(root, { undo: true });
    assert.deepEqual(snapshot(root), before);
  });

  it('is warned of if it looks like source code, and its templates are left alone', async () => {
    const template = '{% extends "base.html" %}<img src="/a.jpg" alt="{{ title }}">';
    const root = await siteOf({ 'package.json': '{}', 'templates/a.html': template });
    const { warnings, changedFiles } = await adopt(root);
    assert.deepEqual([warnings.map(({ file }) => file), changedFiles], [['package.json'], ['index.html']]);
  });

  it('is not written in a dry run, which says what would happen and encodes nothing', async () => {
    const [root, cache, out] = [await siteOf({ 'unused.jpg': GREEN }), tempFolder(), join(tempFolder(), 'new')];
    const before = snapshot(root);
    for (const flags of [[], ['--out', out, '--offline']]) {
      const { code, stdout } = await finish(process.execPath, siteArgs(root, '--dry-run', '--cache', cache, ...flags));
      assert.match(stdout, /Would change index.html\nWould leave unused.jpg alone: no page shows it\n/);
      assert.deepEqual([code, snapshot(root), listFiles(cache), fs.existsSync(out)], [0, before, [], false]);
    }
  });
});

describe('the cache', () => {
  it('drops an entry that no run has used for months, and nothing else', async () => {
    const cache = await writeFiles({ 'notes/a.txt': 'a' });
    const [red, green] = [await siteOf(), await siteOf({ 'a.jpg': GREEN })];
    for (const root of [red, green]) await adopt(root, { cache });
    for (const path of listFiles(cache)) fs.utimesSync(join(cache, path), 0, 0);
    assert.deepEqual([(await adopt(red, { cache })).encoded, fs.readdirSync(cache).length], [0, 2]);
    assert.deepEqual([(await adopt(green, { cache })).encoded, read(cache, 'notes/a.txt')], [1, 'a']);
  });

  it('is shared by runs at once, and a damaged entry is made again', async () => {
    const [cache, roots] = [tempFolder(), await Promise.all([siteOf(), siteOf(), siteOf()])];
    await Promise.all(roots.slice(0, 2).map((root) => finish(process.execPath, siteArgs(root, '--cache', cache))));
    const file = join(
      cache,
      listFiles(cache).findLast((path) => path.endsWith('.avif')),
    );
    fs.writeFileSync(file, Buffer.alloc(fs.statSync(file).size));
    assert.equal((await adopt(roots[2], { cache })).encoded, 1);
    assert.deepEqual([snapshot(roots[0]), snapshot(roots[1])], [snapshot(roots[2]), snapshot(roots[2])]);
  });
});
