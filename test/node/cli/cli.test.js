import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { listFiles, png, ROOT, tempFolder, writeFiles } from '../../support/files.js';
import { finish, shell, start } from '../../support/run.js';
import { until } from '../../support/until.js';

const BIN = join(ROOT, 'dist/src/node/cli/bin.cjs');
const cli = (...args) => finish(process.execPath, [BIN, ...args]);
const sources = () => writeFiles({ 'a.png': png(8), 'a@2x.png': png(16) });

describe('mri-img', () => {
  it('builds, checks and rewrites more files than the system lets it keep open', async () => {
    const icon = await png(8);
    const many = (nameOf, contents) => Array.from({ length: 300 }, (_, i) => [nameOf(i), contents]);
    const page = '<mri-img src="img/i1a.png" alt=""></mri-img>';
    const cwd = await writeFiles(
      Object.fromEntries([...many((i) => `art/i${i}a.png`, icon), ...many((i) => `site/${i}.html`, page)]),
    );
    const commands = ['build art --out site/img', 'check site/img', 'html site', 'site site'];
    await shell(
      ['ulimit -n 256', ...commands.map((each) => `"${process.execPath}" "${BIN}" ${each}`)].join(' && '),
      cwd,
    );
    assert.equal(listFiles(join(cwd, 'site/img')).filter((path) => /^i\d+a\.png$/.test(path)).length, 300);
  });

  it('has help for itself and each command, with an example', async () => {
    assert.match((await cli('--help')).stdout, /build[^]*init[^]*serve[^]*check/);
    for (const name of ['build', 'site', 'init', 'html', 'serve', 'check']) {
      const [examples, options] = (await cli(name, '--help')).stdout.split('Options:');
      assert.match(examples, new RegExp(`^Usage: mri-img ${name}[^]*Examples:[^]*\n  mri-img ${name} \\w`));
      for (const [flag] of examples.matchAll(/--[\w-]+/g)) assert.ok(options.includes(`  ${flag} `), flag);
    }
  });

  it('names the cause and the fix for bad usage, with no stack', async () => {
    const [source, out] = [await sources(), tempFolder()];
    for (const [args, message] of [
      [['biuld'], /not a command. Use build/],
      [['build', source], /--out site\/img/],
      [['build', source, '--out', out, '--fast'], /Unknown option '--fast'.*--help/],
      [['build', source, '--out', out, '--base', 'big'], /--base is "big"/],
      [['build', source, '--out', out, '--scheme', 'x'], /must hold \{scale\}/],
      [['build', source + '/none', '--out', out], /not a folder/],
      [['build', out, '--out', tempFolder()], /holds no PNG/],
      [['check', out], /Run "mri-img build"/],
    ]) {
      const { code, output } = await cli(...args);
      assert.match(output, message);
      assert.deepEqual([code, /\n\s+at /.test(output)], [2, false]);
    }
  });

  it('build sums up, and exits with 1 after naming a corrupt file', async () => {
    const [source, out] = [await sources(), tempFolder()];
    assert.match((await cli('build', source, '--out', out)).stdout, /^1 image, 2 variants, \d+ B/);
    await writeFiles({ 'bad.png': 'x' }, source);
    const { code, output } = await cli('build', source, '--out', out);
    assert.deepEqual([code, /error \[source-unreadable\] bad.png/.test(output)], [1, true]);
    assert.equal(JSON.parse((await cli('build', source, '--out', out, '--json')).stdout).errors[0].file, 'bad.png');
    assert.equal((await cli('check', out)).code, 0);
  });

  it('build gives one line to a kind of problem, counts what it left out, and has them all in --json', async () => {
    const raws = Array.from({ length: 300 }, (_, i) => [`IMG_${i}.CR2`, 'x']);
    const args = [
      'build',
      await writeFiles({ 'a.png': png(8), 'b.png': png(9), ...Object.fromEntries(raws) }),
      '--out',
      tempFolder(),
      '--exclude',
      'b.*',
    ];
    const lines = (await cli(...args)).output.trim().split('\n');
    assert.equal(lines.length, 3);
    assert.match(lines.join('\n'), /IMG_0.CR2, .* and 297 more: CR2 is not supported/);
    assert.match(lines.join('\n'), /301 pictures left out \(source-unsupported: 300; excluded: 1\)/);
    assert.equal(JSON.parse((await cli(...args, '--json')).stdout).errors.length, 300);
  });

  it('build --watch follows changes', async (test) => {
    const source = await sources();
    const run = start(process.execPath, [BIN, 'build', source, '--out', join(source, 'out'), '--watch', '--json']);
    test.after(run.stop);
    await until(() => run.output.includes('Watching'));
    await writeFiles({ 'b.png': png(9) }, source);
    await until(() => run.stdout.includes('"images":2'));
  });

  it('init copies the scripts, prints the tags, and spares a worker of the site’s', async () => {
    const root = await writeFiles({ 'static/pics/mri-manifest.json': '{}' });
    const tags = [
      '<link rel="mri-manifest" href="/static/pics/mri-manifest.json">',
      '<link rel="preload" as="fetch" crossorigin="" href="/static/pics/mri-manifest.json">',
      '<link rel="mri-worker" href="/mri-sw.js">',
      '<script type="module" src="/mri-img.js"></script>',
    ];
    for (let i = 0; i < 2; i++) assert.deepEqual((await cli('init', root)).stdout.trim().split('\n'), tags);
    assert.ok(['mri-img.js', 'mri-sw.js', 'mri-img/image.js'].every((path) => listFiles(root).includes(path)));
    await writeFiles({ 'mri-sw.js': 'mine' }, root);
    assert.deepEqual([(await cli('init', root)).code, readFileSync(join(root, 'mri-sw.js'), 'utf8')], [2, 'mine']);
  });

  it('html sums up, says what to try when it finds nothing, and exits with 1 for a page that fails', async () => {
    const root = await writeFiles({ 'index.html': '<img src="/img/a.png" alt="">', 'empty.html': '' });
    await cli('build', await sources(), '--out', join(root, 'img'));
    assert.match((await cli('html', root)).stdout, /^2 pages, 0 changed\. 0 images[^]*mri-img site/);
    await writeFiles({ 'index.html': '<mri-img src="/img/a.png" alt=""></mri-img>' }, root);
    assert.match((await cli('html', root)).stdout, /^2 pages, 1 changed\. 1 image, of which 1 start/);
    await writeFiles({ 'img/mri-manifest.json': '{' }, root);
    const { code, stdout } = await cli('html', root, '--json');
    assert.deepEqual([code, JSON.parse(stdout).errors[0].file], [1, 'index.html']);
  });

  it('serve binds to loopback, and serves nothing outside its output', async (test) => {
    const run = start(process.execPath, [BIN, 'serve', await sources(), '--port', '0']);
    test.after(run.stop);
    const [, port] = await until(() => /http:\/\/127\.0\.0\.1:(\d+)/.exec(run.stdout));
    const secret = (await writeFiles({ 'secret.txt': 'x' })) + '/secret.txt';
    const status = (path, headers) =>
      new Promise((resolve) =>
        get({ host: '127.0.0.1', port, path, headers }, (response) => resolve(response.resume().statusCode)),
      );
    assert.deepEqual(
      [await status('/'), await status('/img/a.png'), await status('/', { host: 'other.test' })],
      [200, 200, 403],
    );
    for (const path of ['/../../..' + secret, '/%2e%2e/%2e%2e/%2e%2e' + secret, '/img/.mri-build.json'])
      assert.ok((await status(path)) >= 400, path);
  });
});
