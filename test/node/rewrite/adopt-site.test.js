import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, it } from 'node:test';
import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { adoptSite } from 'mri-img/server';
import { adopt, photo, PHOTOS } from '../../support/adopted.js';
import { listFiles, noise, png, ROOT, snapshot, svg, tempFolder, writeFiles } from '../../support/files.js';
import { finish } from '../../support/run.js';

const siteOf = (files) => writeFiles({ ...PHOTOS, ...files });
const read = (root, path = 'index.html') => readFileSync(join(root, path), 'utf8');
const page = (body, head = '') => `<!doctype html><head>${head}</head><body>${body}`;
const RED = page('<img src="red.jpg" alt="">');
const reasons = ({ leftAlone }) => Object.fromEntries(leftAlone.map(({ file, reason }) => [file, reason]));
const command = (...args) =>
  finish(process.execPath, [join(ROOT, 'dist/src/node/cli/bin.cjs'), 'site', ...args, '--quality=80'], {
    cwd: tempFolder(),
    env: { XDG_CACHE_HOME: home },
  });
const home = tempFolder();

describe('adoptSite()', () => {
  it('keeps every original, builds only what pages use, and changes nothing the second time', async () => {
    const root = await siteOf({
      'index.html': page(
        '<img src="red.jpg"><p style="background:url(red.jpg)">',
        '<link rel=stylesheet href=a.css><style>b{background:url(red.jpg)}</style>',
      ),
      'index.html.gz': '',
      'a.css': 'a{background:url(red.jpg)}',
    });
    const before = snapshot(root);
    const first = await adopt(root, { offline: true });
    const after = snapshot(root);
    assert.deepEqual(
      [first.pictures, first.changed, after['red.jpg'], after['green.jpg']],
      [1, 1, before['red.jpg'], before['green.jpg']],
    );
    assert.ok(first.phone.after < first.phone.before / 4);
    assert.equal(gunzipSync(readFileSync(join(root, 'index.html.gz'))).toString(), read(root));
    const second = await adopt(root, { offline: true });
    assert.deepEqual([second.changed, second.encoded, snapshot(root)], [0, 0, after]);
  });

  it('reuses its work on a site that has been generated afresh, and drops the variants of a changed picture', async () => {
    const cache = tempFolder();
    const small = { 'index.html': RED, 'red.jpg': photo('red', 300, 200) };
    const roots = [await siteOf(small), await siteOf(small)];
    assert.deepEqual([(await adopt(roots[0], { cache })).encoded, (await adopt(roots[1], { cache })).encoded], [1, 0]);
    assert.deepEqual(snapshot(roots[1]), snapshot(roots[0]));
    const fresh = await siteOf({ 'index.html': RED });
    await writeFiles(PHOTOS, roots[0]);
    for (const root of [roots[0], fresh]) await adopt(root);
    assert.deepEqual(snapshot(roots[0]), snapshot(fresh));
  });

  it('makes edits that can be taken back to the byte, however the page is written', async () => {
    const part = fc.constantFrom(
      ...['<p>Ünï 😀 &amp;', '\r\n', '<table><tr><td>', '</div>', '<!-- <img src=red.jpg> -->', '<b><p></b>'],
      ...[
        '<img src=red.jpg>',
        "<IMG\nLOADING='eager' SRC=/red.jpg alt='a>b'/>",
        '<img src="green.jpg?a=1&amp;b"loading=lazy>',
      ],
      ...[
        '<picture><source media=print srcset="green.jpg 400w"><img src=red.jpg></picture>',
        '<video poster=red.jpg></video>',
      ],
      ...[`<i style='content:"é";background:url(&quot;red.jpg&quot;);'>`, '<link rel=preload as=image href=red.jpg>'],
      ...['<noscript><img src=red.jpg></noscript>', '<svg><style>a{background:url(red.jpg)}</style></svg>'],
    );
    const start = fc.constantFrom(
      '<!DOCTYPE html>\n',
      '<html><head>\n</head>\n<body>',
      '<title>a</title><style>a{background:url(red.jpg)}</style>',
      `<meta http-equiv=Content-Security-Policy content="default-src 'self'">`,
    );
    const texts = fc
      .sample(fc.tuple(start, fc.array(part, { maxLength: 8 })), { seed: 1, numRuns: 60 })
      .map(([first, rest]) => first + rest.join(''));
    const root = await siteOf(Object.fromEntries(texts.map((text, i) => [`${i}.html`, text])));
    const before = snapshot(root);
    assert.ok((await adopt(root, { offline: true })).changed > 50);
    assert.equal((await adopt(root, { offline: true })).changed, 0);
    await adopt(root, { undo: true });
    assert.deepEqual(snapshot(root), before);
  });

  it('names each picture that it leaves alone, with the reason', async () => {
    const red = await PHOTOS['red.jpg'];
    const names = ['logo.svg', 'icon.png', 'gone.jpg', 'https://example.com/a.jpg', 'broken.jpg', 'drafts/a.jpg'];
    const root = await siteOf({
      'index.html': page(
        names.map((name) => `<img src="${name}">`).join('') +
          '<img srcset="green.jpg 1x, shapes.jpg 2x">' +
          '<picture><source type="image/avif" srcset="a.avif"><img src="modern.jpg"></picture><mri-img><img src="red.jpg"></mri-img>',
        '<style>a{background:linear-gradient(var(--a),red),url(var.jpg)}</style>',
      ),
      'amp.html': '<!doctype html><html amp><img src="amp.jpg">',
      'game.html': page('<canvas></canvas><img id="sprites" src="sprites.jpg">'),
      'light.html': page('<img src="light.jpg">'),
      'strict.html': page(
        '<img src="strict.jpg">',
        `<meta http-equiv="content-security-policy" content="script-src 'none'">`,
      ),
      'logo.svg': svg(300),
      'icon.png': png(64),
      'broken.jpg': red.subarray(0, 5000),
      'light.jpg': noise(140, 90).jpeg({ quality: 95 }).toBuffer(),
      ...Object.fromEntries(
        ['drafts/a', 'shapes', 'modern', 'amp', 'var', 'sprites', 'strict'].map((name) => [`${name}.jpg`, red]),
      ),
    });
    const before = snapshot(root);
    const result = await adopt(root, { exclude: ['drafts'] });
    assert.deepEqual(reasons(result), {
      '/a.avif': 'not in the folder',
      '/gone.jpg': 'not in the folder',
      'broken.jpg': 'unreadable',
      'drafts/a.jpg': 'excluded',
      'https://example.com/a.jpg': 'on another origin',
      'icon.png': 'small already',
      'light.jpg': 'its page would save less than the script weighs',
      'logo.svg': 'an SVG',
      'modern.jpg': 'its <picture> offers AVIF or another new format',
      'red.jpg': 'no page shows it',
      'green.jpg': 'a larger file of its srcset stands for it',
      'amp.jpg': 'an AMP page allows no script',
      'shapes.jpg': 'its srcset mixes shapes or sizes',
      'sprites.jpg': 'a script may draw it on a canvas',
      'strict.jpg': "the page's policy allows no script",
      'var.jpg': 'its rule has a var()',
    });
    assert.deepEqual([result.warnings.map(({ file }) => file), snapshot(root)], [['broken.jpg'], before]);
  });

  it('puts lighter files below their original’s folder, and none where that is a link', async () => {
    const root = await siteOf({
      'index.html': page('<img src="members/a.jpg"><img src="linked/a.jpg">'),
      'members/a.jpg': PHOTOS['red.jpg'],
    });
    const outside = await writeFiles({ 'a.jpg': PHOTOS['red.jpg'] });
    symlinkSync(outside, join(root, 'linked'));
    const result = await adopt(root);
    const folders = listFiles(root).flatMap((path) => (/\.(avif|webp)$/.test(path) ? dirname(path) : []));
    assert.deepEqual(
      [[...new Set(folders)], reasons(result)['linked/a.jpg'], listFiles(outside)],
      [['members/mri-site'], 'its folder is a symbolic link', ['a.jpg']],
    );
  });

  it('names a page that is too large or cannot be written, and does the rest', async () => {
    const root = await siteOf({ 'huge.html': RED + ' '.repeat(1e7), 'index.html': RED, 'stuck.html': RED });
    mkdirSync(join(root, 'stuck.html.gz'));
    const { errors, changed } = await adoptSite(root, { quality: 80, avif: false, cache: tempFolder() });
    assert.deepEqual(
      [errors.map(({ code, file }) => `${code} ${file}`), changed],
      [['limit huge.html', 'output-conflict stuck.html'], 1],
    );
    assert.deepEqual([read(root, 'stuck.html'), listFiles(root).filter((path) => path.endsWith('.avif'))], [RED, []]);
  });

  it('copies into out, and refuses a folder whose files would be lost', async () => {
    const root = await siteOf({ 'index.html': RED, '.well-known/a': 'a' });
    const [before, out] = [snapshot(root), join(tempFolder(), 'new')];
    await adopt(root, { out });
    const first = snapshot(out);
    await adopt(root, { out });
    assert.deepEqual([snapshot(root), snapshot(out), read(out, '.well-known/a')], [before, first, 'a']);
    assert.match(read(out), /data-mri-listings/);
    await assert.rejects(adopt(root, { out: await writeFiles({ 'index.html': 'mine' }) }), { code: 'output-conflict' });
    await assert.rejects(adopt(root, { out: join(root, 'inside') }), { code: 'bad-option' });
    await assert.rejects(adopt(root, { cache: join(root, 'cache') }), { code: 'bad-option' });
  });

  it('refuses a page of too many tags at once, and does the rest', async () => {
    const dense = RED + '<i></i>'.repeat(200_000);
    const root = await siteOf({ 'dense.html': dense, 'index.html': RED });
    const { code, output } = await command(root);
    assert.match(output, /dense\.html.*limit of 200,000 tags/);
    assert.deepEqual([code, read(root, 'dense.html') === dense, read(root) === RED], [1, true, false]);
  });

  it('preloads an urgent picture, and no other', async () => {
    const pages = {
      'a.html': '<h2></h2><img src="red.jpg" fetchpriority="high">',
      'b.html': '<h1></h1><img src="red.jpg">',
      'c.html': '<img src="red.jpg" loading="lazy" fetchpriority="high">',
    };
    const root = await siteOf(Object.fromEntries(Object.entries(pages).map(([name, body]) => [name, page(body)])));
    await adopt(root);
    assert.deepEqual(
      Object.keys(pages).map((name) => /<link[^>]* media="([^"]*)"/.exec(read(root, name))?.[1]),
      ['(scripting: enabled)', undefined, undefined],
    );
  });

  it('takes no text for code', async () => {
    const root = await siteOf({
      'index.html': page(
        '<h2 id="upgrading-versions">ng-version</h2><img src="red.jpg"><code>navigator.serviceWorker.register()</code>',
      ),
      'article.js': '/* navigator.serviceWorker.register() */ render("navigator.serviceWorker.register()")',
    });
    assert.deepEqual([(await adopt(root, { offline: true })).warnings, read(root).includes('data-worker')], [[], true]);
  });

  it('makes every picture lighter on a site with scripts, names none in its manifest, and claims only what pages show', async () => {
    const root = await siteOf({
      'index.html': page('<img class="lazyload" data-src="red.jpg"><script src="app.js"></script>'),
      'uploads/secret-plan.jpg': PHOTOS['green.jpg'],
    });
    const { pictures, shown, phone, leftAlone } = await adopt(root);
    assert.deepEqual([pictures, shown, phone.before, leftAlone], [3, 1, (await PHOTOS['red.jpg']).length, []]);
    const ours = listFiles(root).filter((path) => /mri-site/.test(path));
    assert.doesNotMatch(ours.join(), /secret|green/);
    for (const path of ours.filter((each) => each.endsWith('.json'))) {
      assert.doesNotMatch(read(root, path), /secret|uploads|green/);
    }
    for (const path of ours.filter((each) => each !== '.mri-site.json')) assert.match(path, /[./][\da-z]{10}\./);
  });

  it('tells a site with a worker what to add, and starts none', async () => {
    const root = await siteOf({ 'index.html': RED, 'app.js': 'navigator.serviceWorker?.register("w.js")' });
    const { warnings } = await adopt(root, { offline: true, base: '/docs/' });
    assert.match(warnings[0].message, /importScripts\('\/docs\/mri-site-sw.js'\)/);
    assert.deepEqual([warnings[0].file, read(root).includes('data-worker')], ['app.js', false]);
  });

  it('has a script of at most 13 KB gzipped, with no Lit in it', () => {
    const script = read(ROOT, 'dist/site/images.js');
    assert.ok(gzipSync(script).length <= 13_000, `${gzipSync(script).length} bytes`);
    assert.doesNotMatch(script, /reactiveElement|[^\n -~]|<\/script|<!--/i);
  });
});

describe('mri-img site', () => {
  it('makes a JPEG lighter whose AVIF of the full size is heavier than itself', async () => {
    const coarse = await noise(700, 500).jpeg({ quality: 20 }).toBuffer();
    const root = await writeFiles({ 'a.jpg': coarse, 'index.html': '<img src="a.jpg" width="40" alt="">' });
    const { warnings, pictures } = await adopt(root, { quality: 100 });
    assert.deepEqual([warnings, pictures], [[], 1]);
  });

  it('ends with a summary, keeps its cache outside the site, and says why nothing changed', async () => {
    const root = await siteOf({ 'index.html': page('<img src="/docs/red.jpg"><img src="a.svg">'), 'a.svg': svg(9) });
    assert.match((await command(root)).stdout, /--base[^]*Nothing changed, because every picture was left alone/);
    const { code, stdout } = await command(root, '--base', '/docs/', '--no-avif');
    assert.match(
      stdout,
      /^1 page read, 1 file changed. 1 picture made lighter.*\nOn a phone.*down from.*\nLeft alone: an SVG: 1; no page shows it: 1/,
    );
    assert.deepEqual([code, existsSync(join(home, 'mri-img'))], [0, true]);
    assert.match((await command(root, '--base', '/docs/', '--no-avif')).stdout, /an earlier run has done it all/);
    assert.equal(JSON.parse((await command(root, '--base=/docs/', '--no-avif', '--json')).stdout).pictures, 1);
    assert.equal((await command(tempFolder())).code, 2);
  });
});
