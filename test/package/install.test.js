import assert from 'node:assert/strict';
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { takenOver, useBrowser, visit, widths } from '../support/e2e.js';
import { png, ROOT, TARBALL, tempFolder, writeFiles } from '../support/files.js';
import { blocksOf } from '../support/manual.js';
import { shell, start } from '../support/run.js';
import { until } from '../support/until.js';

const snippet = (language, containing) =>
  blocksOf('README.md').find((block) => block.language === language && block.text.includes(containing)).text;

/** A repository of the files as they are now, committed or not. */
async function repository() {
  const folder = tempFolder();
  for (const path of (await shell('git ls-files -co --exclude-standard', ROOT)).trim().split('\n')) {
    if (existsSync(join(ROOT, path))) cpSync(join(ROOT, path), join(folder, path));
  }
  await shell(
    'git init -q && git add . && git -c user.name=test -c user.email=test@example.invalid commit -qm test',
    folder,
  );
  return `git+file://${folder}`;
}

const USAGE = `
  import { configure, prefetch, type MriImg } from 'mri-img';
  import { build } from 'mri-img/build';
  import { requestSize, selectVariant } from 'mri-img/core';
  import { loadImage } from 'mri-img/image';
  import { inspect } from 'mri-img/inspector';
  import { openManifest } from 'mri-img/server';
  import { registerImageRoute } from 'mri-img/sw';
  import mriImg from 'mri-img/vite';

  export const element = (): MriImg => document.createElement('mri-img');
  // @ts-expect-error It is not a hint.
  export const wrong = () => configure({ hint: 'sharp' });
  console.log([prefetch, build, requestSize, selectVariant, loadImage, inspect, openManifest, registerImageRoute, mriImg].every((each) => typeof each === 'function'));`;

describe('the package', () => {
  const t = useBrowser();

  for (const [way, source] of [
    ['npm pack', () => TARBALL],
    ['a git URL', repository],
  ]) {
    it(`installs from ${way}, and the README's steps give a sharp page that works offline`, async (test) => {
      const folder = await writeFiles({
        'package.json': '{"type":"module"}',
        'usage.ts': USAGE,
        'images/save.png': png(16),
        'images/save@2x.png': png(32),
      });
      await shell(`npm install ${await source()}`, folder);
      await shell(snippet('sh', 'mri-img build').replace(/^npm install.*$/m, ''), folder);
      await shell(`${ROOT}node_modules/.bin/tsc usage.ts --strict --module nodenext --skipLibCheck`, folder);
      assert.equal(await shell('node usage.js', folder), 'true\n');

      const site = await t.newSite({ scripts: false });
      cpSync(join(folder, 'site'), site.root, { recursive: true });
      const url = await site.page(snippet('html', '<mri-img'), { head: '<style>mri-img { scale: 2 }</style>' });
      await visit(t.tab, url);
      await takenOver(t.tab, 1);
      site.offline = true;
      await visit(t.tab, url);
      assert.deepEqual(await widths(t.tab), [32]);

      const server = start('npx', ['mri-img', 'serve', 'images', '--port', '0'], { cwd: folder });
      test.after(server.stop);
      await t.tab.goto((await until(() => /http\S+/.exec(server.stdout)))[0]);
      await until(() => t.tab.evaluate(() => document.querySelector('.wall mri-img').variant));
    });
  }

  it('names the package to install for a HEIC photo, and reads the photo once that is there', async () => {
    const folder = await writeFiles({
      'package.json': '{"type":"module"}',
      'uploads/phone.heic': readFileSync(join(ROOT, 'test/fixtures/red.heic')),
      'describe.js': `import { imageHandler } from 'mri-img/handler';
        const told = await imageHandler({ source: 'uploads' }).describe('/phone.heic').catch((error) => error);
        console.log(told.message ?? told.naturalWidth);`,
    });
    await shell(`npm install ${TARBALL}`, folder);
    assert.match(await shell('node describe.js', folder), /HEIC.*"heic-decode"/);
    await shell('npm install heic-decode', folder);
    assert.equal(await shell('node describe.js', folder), '300\n');
  });

  it('is clean under publint and Are the Types Wrong', async () => {
    assert.match(await shell(`npx publint --strict ${TARBALL}`, ROOT), /All good/);
    assert.match(await shell(`npx attw ${TARBALL} --profile esm-only`, ROOT), /ESM/);
  });

  it('describes the element in custom-elements.json', () => {
    const [{ tagName, attributes, events, members }] = JSON.parse(readFileSync(join(ROOT, 'custom-elements.json')))
      .modules[0].declarations;
    const names = (list) =>
      list
        .map(({ name }) => name)
        .sort()
        .join(' ');
    assert.deepEqual(
      [tagName, names(attributes), names(events)],
      [
        'mri-img',
        'alt appearance crossorigin decoding effect fetchpriority height hint icon loading monochrome referrerpolicy sizes src srcset width',
        'error load mri-size mri-variant',
      ],
    );
    assert.match(names(members), /^alt appearance complete crossOrigin currentSrc decode .* src srcset variant width$/);
  });

  const bundle = async (contents) =>
    (
      await build({
        stdin: { contents, resolveDir: ROOT },
        bundle: true,
        write: false,
        minify: true,
        format: 'esm',
        platform: 'browser',
      })
    ).outputFiles[0].text;

  it('has no Node code in a browser entry', async () => {
    for (const entry of ['', '/core', '/sw', '/image', '/inspector'])
      assert.doesNotMatch(await bundle(`export * from 'mri-img${entry}'`), /"(node:\w+|sharp)"|process\.versions/);
  });

  it('lets a bundler drop the unused parts of the image model', async () => {
    const size = async (names) => gzipSync(await bundle(`export ${names} from 'mri-img/image'`)).length;
    assert.ok((await size('{ paintImage, drawImage }')) < (await size('*')) / 4);
  });
});
