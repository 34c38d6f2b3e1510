import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { build } from 'mri-img/build';
import { rewriteSite } from 'mri-img/server';
import { listFiles, noise, png, QUICKLY, snapshot, tempFolder, writeFiles } from '../../support/files.js';

const ICON_COUNT = 60;
const source = await writeFiles({
  'hero.jpg': noise(1200, 600).jpeg().toBuffer(),
  'café 1.png': png(24),
  ...Object.fromEntries(Array.from({ length: ICON_COUNT }, (_, i) => [`icon-${i}a.png`, png(16, 16, `rgb(${i},0,0)`)])),
});
const built = tempFolder();
await build({ source, out: join(built, 'img'), ...QUICKLY });
const builtFiles = Object.fromEntries(listFiles(built).map((path) => [path, readFileSync(join(built, path))]));

const siteOf = (files) => writeFiles({ ...builtFiles, ...files });
const read = (root, path = 'index.html') => readFileSync(join(root, path), 'utf8');
const element = (name, attributes = '') => `<mri-img src="/img/${name}" alt="" ${attributes}></mri-img>`;
const icons = (count) => Array.from({ length: count }, (_, i) => element(`icon-${i}a.png`)).join('');
const kinds = (text) => [...text.matchAll(/<(img|noscript) data-mri/g)].map(([, name]) => name[0]).join('');

async function rewritten(text, options, path = 'index.html') {
  const root = await siteOf({ [path]: text });
  const result = await rewriteSite(root, options);
  assert.deepEqual(result.errors, []);
  assert.equal((await rewriteSite(root, options)).changed, 0, 'a second run');
  return { text: read(root, path), result, root };
}

const ADDED =
  /<style data-mri>.*?<\/style>|<noscript data-mri>.*?<\/noscript>|<img data-mri.*? sizes="[^"]*">| data-mri-size="\w+"|<link rel="(mri-\w+|preload)"[^>]*>|<script type="module" src="[^"]*"><\/script>/gs;

describe('rewriteSite()', () => {
  it('gives the hero a srcset and the rest a fallback, and holds script and manifest back', async () => {
    const { text, root } = await rewritten(`<!doctype html><title>A</title>${element('hero.jpg').repeat(3)}`);
    assert.equal(kinds(text), 'inn');
    assert.match(text, /<img data-mri src="\/img\/hero.jpg" alt="" srcset="\/img\/mri-files\/.* 1200w" sizes=/);
    assert.match(
      text,
      /<\/title><link rel="mri-manifest" href="\/img\/mri-manifest.json"><link rel="mri-worker" href="\/mri-sw.js"><script type="module" src="\/mri-img\/late.js">/,
    );
    assert.doesNotMatch(text, /preload/);
    assert.ok(['mri-img.js', 'mri-img/late.js', 'mri-sw.js'].every((path) => existsSync(join(root, path))));
  });

  it('keeps the manifest’s preload beside a script that it cannot hold back', async () => {
    for (const script of [
      '"/mri-img.js?v=2"',
      '"/mri-img.js" integrity="sha256-x"',
      '"https://cdn.example/mri-img.js"',
    ]) {
      const head = `<link rel="mri-manifest" href="/img/mri-manifest.json"><script type="module" src=${script}></script>`;
      const { text } = await rewritten(`<!doctype html>${head}${element('hero.jpg')}`);
      assert.ok(text.includes(head));
      assert.match(text, /<link rel="preload"[^>]* href="\/img\/mri-manifest.json">/);
    }
  });

  it('counts as first a few dozen icons, the start of a wall, and what says so, but nothing hidden', async () => {
    const hero = (attributes) => element('hero.jpg', attributes);
    for (const [body, expected] of [
      [icons(25), 'i'.repeat(25)],
      [icons(ICON_COUNT), 'i'.repeat(16) + 'n'.repeat(ICON_COUNT - 16)],
      [hero('width="300"').repeat(3), 'iii'],
      [hero() + hero('fetchpriority="high"') + hero('loading="eager"'), 'nii'],
      [hero('loading="lazy"') + hero('effect="greyscale"') + hero('hint="base"') + hero(), 'nnni'],
      [`<p hidden>${hero()}</p><dialog>${hero()}</dialog><details>${hero()}</details>${hero()}`, 'nnni'],
      [`<mri-img src="/img/hero.jpg"><img src="/img/hero.jpg"></mri-img>${hero()}`, 'n'],
    ]) {
      assert.equal(kinds((await rewritten(body)).text), expected, body.slice(0, 200));
    }
  });

  it('leaves every other byte alone, however the page is written', async () => {
    const part = fc.constantFrom(
      ...[
        '<p>Ünï 😀 &amp;',
        '\r\n',
        '\t',
        '<!-- <mri-img src="/img/hero.jpg"></mri-img> -->',
        '<table><tr><td>',
        '</div>',
      ],
      ...[
        `<script>'${element('hero.jpg')}'</script>`,
        `<textarea>${icons(1)}</textarea>`,
        `<template>${icons(1)}</template>`,
      ],
      ...[element('hero.jpg'), icons(2), "<MRI-IMG\nSRC=/img/icon-1a.png ALT='a>b'></MRI-IMG >", element('café 1.png')],
      ...['<style>p{}</style>', '<img src="/img/hero.jpg">', '<svg><mri-img src="/img/hero.jpg"/></svg>'],
    );
    const start = fc.constantFrom(
      '',
      '\ufeff<!DOCTYPE html>\n',
      '<html><head>\n</head>\n<body>',
      '<head><meta charset=utf-8>\n',
      '<!doctype html><body class=a>',
    );
    const pages = fc.sample(fc.tuple(start, fc.array(part, { maxLength: 8 })), { seed: 1, numRuns: 300 });
    const files = Object.fromEntries(pages.map(([first, parts], i) => [`${i}.html`, first + parts.join('')]));
    const root = await siteOf(files);
    const { changed, errors } = await rewriteSite(root);
    assert.deepEqual([changed > 150, errors], [true, []]);
    for (const [path, text] of Object.entries(files)) assert.equal(read(root, path).replace(ADDED, ''), text);
    const before = snapshot(root);
    await rewriteSite(root);
    for (const path of Object.keys(files))
      assert.equal(read(root, path), Buffer.from(before[path], 'base64').toString());
  });

  it('keeps a page’s encoding, and brings its compressed copy along', async () => {
    const page = `<p>Größe</p><mri-img src="/img/café 1.png" alt="Ä"></mri-img>`;
    const utf16 = Buffer.from('\ufeff' + page, 'utf16le');
    const root = await siteOf({
      'old.html': Buffer.from(page, 'latin1'),
      'old.html.gz': gzipSync(page),
      'le.html': utf16,
      'be.html': Buffer.from(utf16).swap16(),
    });
    await rewriteSite(root);
    for (const [path, encoding] of [
      ['old.html', 'latin1'],
      ['le.html', 'utf-16le'],
      ['be.html', 'utf-16be'],
    ]) {
      const text = new TextDecoder(encoding).decode(readFileSync(join(root, path)));
      assert.deepEqual([kinds(text), text.replace(ADDED, '')], ['i', page]);
    }
    assert.deepEqual(gunzipSync(readFileSync(join(root, 'old.html.gz'))), readFileSync(join(root, 'old.html')));
  });

  it('keeps an alt text from ending its <noscript>', async () => {
    const { text } = await rewritten('<mri-img src="/img/hero.jpg" loading="lazy" alt="</noscript><b>"></mri-img>');
    assert.match(text, /<noscript data-mri><img src="\/img\/hero.jpg" alt="&lt;\/noscript>&lt;b>"/);
  });

  it('refreshes the markup after a new build', async () => {
    const root = await writeFiles({ 'index.html': element('a.png') });
    const hashes = [];
    for (const side of [16, 20]) {
      await build({ source: await writeFiles({ 'a.png': png(side) }), out: join(root, 'img') });
      await rewriteSite(root);
      const [, file] = /srcset="(\S*) \d+w"/.exec(read(root));
      assert.deepEqual([existsSync(join(root, file)), kinds(read(root))], [true, 'i']);
      assert.deepEqual(read(root).match(/ data-mri-size="\w+"/g), [` data-mri-size="${side}x${side}"`]);
      hashes.push(file);
    }
    assert.notEqual(hashes[0], hashes[1]);
  });

  it('adapts the tags that a page has, and adds no worker or second script to them', async () => {
    const link = '<link rel="mri-manifest" href="/img/mri-manifest.json">';
    const preload = '<link rel="preload" as="fetch" crossorigin="" href="/img/mri-manifest.json">';
    const script = (name) => `<script type="module" src="/${name}.js"></script>`;
    const headOf = async (head, attributes) =>
      (await rewritten(head + element('hero.jpg', attributes))).text.split('<style')[0];
    assert.equal(await headOf(link + preload + script('mri-img')), link + script('mri-img/late'));
    assert.equal(await headOf(link + script('mri-img/late'), 'loading="lazy"'), link + script('mri-img') + preload);
    assert.equal(await headOf(link + script('app')), link + script('app'));
  });

  it('writes URLs as the page does, under a base and under a <base>', async () => {
    for (const [page, base, prefix] of [
      ['<mri-img src="../img/hero.jpg"></mri-img>', '/', '../'],
      ['<base href="/"><mri-img src="img/hero.jpg"></mri-img>', '/', ''],
      ['<mri-img src="/docs/img/hero.jpg"></mri-img>', '/docs', '/docs/'],
      ['<mri-img src="https://example.com/img/hero.jpg"></mri-img>', 'https://example.com', 'https://example.com/'],
    ]) {
      const { text } = await rewritten(page, { base }, 'a/index.html');
      for (const url of ['srcset="@img/mri-files/', 'href="@img/mri-manifest.json', 'src="@mri-img/late.js']) {
        assert.ok(text.includes(url.replace('@', prefix)), text);
      }
    }
  });

  it('keeps the rules that an earlier release repeated for the <img> tags that it renamed', async () => {
    const rules = '@layer reset {mri-img:where([data-mri-img]){content:"}"}}@layer theme;';
    const root = await siteOf({
      'index.html': `<style data-mri>@layer mri-img{a{content:"}"}}${rules}</style>${element('hero.jpg', 'data-mri-img')}`,
    });
    assert.deepEqual([(await rewriteSite(root)).changed, (await rewriteSite(root)).changed], [1, 0]);
    assert.ok(read(root).includes(`}}${rules}</style>`) && !read(root).includes('{a{'), read(root));
  });

  it('puts its script after an import map, with the page’s nonce, and says where a policy would block it', async () => {
    const policy = (sources) => `<meta http-equiv="Content-Security-Policy" content="script-src ${sources}">`;
    const map = '<script type="importmap" nonce="abc">{}</script>';
    const root = await siteOf({
      'index.html': `<head>${policy("'nonce-abc' 'strict-dynamic'")}</head><body>${element('hero.jpg')}${map}`,
      'blocked.html': policy("'self' 'sha256-a' 'strict-dynamic'") + element('hero.jpg'),
      'huge.html': element('hero.jpg') + ' '.repeat(1e7),
    });
    const { warnings, errors } = await rewriteSite(root);
    assert.ok(
      read(root).endsWith(`${map}<script type="module" src="/mri-img/late.js" nonce="abc"></script>`),
      read(root),
    );
    assert.deepEqual(
      [...warnings, ...errors].map(({ code, file }) => `${code} ${file}`),
      ['bad-option blocked.html', 'limit huge.html'],
    );
  });

  it('names what it cannot do, and leaves a page that fails as it was', async () => {
    const page = element('hero.jpg') + '<mri-img src="/bad/a.png"></mri-img>';
    const outside = await writeFiles({ 'outside.html': element('hero.jpg') });
    const root = await siteOf({
      'bad/mri-manifest.json': '{',
      'fails.html': page,
      'open.html': '<mri-img src="/img/hero.jpg"/><p>Lost',
      'missing.html': element('gone.png'),
      'strict.html': `<meta http-equiv="Content-Security-Policy" content="default-src 'self'">${element('hero.jpg')}`,
    });
    symlinkSync(outside, join(root, 'linked'), 'junction');
    mkdirSync(join(root, 'folder.html'));
    const { errors, warnings } = await rewriteSite(root);
    assert.deepEqual(
      [...errors, ...warnings].map(({ file, code }) => `${file} ${code}`),
      ['fails.html manifest-invalid', 'missing.html missing-file', 'open.html bad-option', 'strict.html bad-option'],
    );
    assert.deepEqual([read(root, 'fails.html'), read(outside, 'outside.html')], [page, element('hero.jpg')]);
    assert.ok(statSync(join(root, 'folder.html')).isDirectory());
    await assert.rejects(rewriteSite(built), /holds no HTML page/);
    await assert.rejects(rewriteSite(root, { base: 'docs' }), /must be like \/docs\//);
  });
});
