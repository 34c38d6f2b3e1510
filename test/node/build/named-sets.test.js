import assert from 'node:assert/strict';
import { existsSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { build, check } from 'mri-img/build';
import { openManifest, rewriteSite } from 'mri-img/server';
import ts from 'typescript';
import { listFiles, png, ROOT, snapshot, tempFolder, writeFiles } from '../../support/files.js';
import { iconTags, named, square, svgIcon } from '../../support/shapes.js';
import { Site } from '../../support/site.js';

const SET = { 'save.svg': square(), 'trash.svg': square('#0f0') };
const GRADIENT = svgIcon('<linearGradient id="g"/><path fill="url(#g)"><set id="a" begin="a.end+1s;0.5s"/></path>');

async function built(files, options = {}) {
  const [source, out] = [await writeFiles(files), tempFolder()];
  const again = (more) => build({ source, out, prefix: 'ui', ...options, ...more });
  return { source, out, again, result: await again() };
}
const open = (out) => openManifest(join(out, 'mri-manifest.json'), '/ui/mri-manifest.json');

describe('a build with a prefix', () => {
  it('passes check, and leaves nothing of an earlier version behind', async () => {
    const { source, out, again } = await built({ ...SET, 'coin.png': png(16, 16) }, { catalogue: true });
    assert.deepEqual((await check(out)).errors, []);
    await writeFiles({ 'save.svg': square('#f00') }, source);
    await again({ catalogue: false });
    const fresh = tempFolder();
    await again({ catalogue: false, out: fresh });
    assert.deepEqual(snapshot(out), snapshot(fresh));
  });

  it('says when a name is dropped and how to alias it, and then keeps the name', async () => {
    const { source, out, again } = await built(SET);
    renameSync(join(source, 'trash.svg'), join(source, 'bin.svg'));
    const [warning, other] = (await again()).warnings;
    assert.deepEqual([warning.code, other], ['dropped-name', undefined]);
    await writeFiles({ 'mri-icons.json': '\uFEFF' + /\{.*\}/.exec(warning.message)[0] }, source);
    assert.deepEqual((await again()).warnings, []);
    assert.match((await open(out)).render({ icon: 'ui:trash' }), /#0f0/);
    assert.ok(existsSync(join(out, 'trash.svg')));
  });

  it('names what is wrong in mri-icons.json', async () => {
    const names = (json) => built({ ...SET, 'mri-icons.json': json });
    for (const json of ['[]', '{ "alias": {} }', '{ "aliases": { "a": 1 } }'])
      await assert.rejects(names(json), /must be like/);
    await assert.rejects(names('{'), /mri-icons\.json must be JSON/);
    const { errors, warnings } = (await names('{ "aliases": { "a": "b", "b": "a", "../c": "save", "trash": "save" } }'))
      .result;
    assert.deepEqual([...errors, ...warnings].map(({ code }) => code).sort(), [
      'bad-option',
      'name-conflict',
      'unknown-icon',
      'unknown-icon',
    ]);
  });

  it('warns of an icon that cannot be drawn inline, and does not replace a page of the user’s', async () => {
    const { out, again, result } = await built({ 'a.svg': svgIcon('<text fill="currentColor">A</text>') });
    assert.match(result.warnings[0].message, /one-colour mask/);
    await writeFiles({ 'index.html': 'Mine' }, out);
    await assert.rejects(again({ catalogue: true }), /would be lost/);
  });

  it('reads an Iconify set with its aliases', async () => {
    const icons = { 'a-16': { body: '<path fill="currentColor" d="M0 0h4"/>' }, wide: { body: '<path/>', width: 32 } };
    const aliases = { b: { parent: 'a-16' }, flipped: { parent: 'a-16', hFlip: true } };
    const folder = await writeFiles({ 'icons.json': JSON.stringify({ prefix: 'x', icons, aliases }) });
    const result = await build({ source: join(folder, 'icons.json'), out: join(folder, 'out'), prefix: 'ui' });
    assert.deepEqual([result.images, result.aliases, result.errors], [3, 1, []]);
    const images = await open(join(folder, 'out'));
    assert.match(images.render({ icon: 'ui:b' }), /M0 0h4/);
    assert.match(images.render({ icon: 'ui:flipped' }), /scale\(-1 1\)/);
    assert.match(images.render({ icon: 'ui:wide' }), /width="2em" height="1em"/);
  });

  it('makes a wrong name a type error', async () => {
    const { out } = await built(SET);
    const use = `import '${ROOT}dist/src/browser/icon.js';\nconst element = document.createElement('mri-img');\nelement.icon = 'ui:save';\nelement.icon = 'ui:svae';`;
    await writeFiles({ 'use.mts': use }, out);
    const options = { strict: true, module: ts.ModuleKind.NodeNext, skipLibCheck: true, types: [] };
    const program = ts.createProgram(
      ['use.mts', 'mri-icons.d.ts'].map((name) => join(out, name)),
      options,
    );
    const errors = program.getSemanticDiagnostics(program.getSourceFile(join(out, 'use.mts')));
    assert.deepEqual(
      errors.map(({ messageText }) => /ui:\w+/.exec(ts.flattenDiagnosticMessageText(messageText))?.[0]),
      ['ui:svae'],
    );
  });
});

describe('real SVG from a set on a CDN', () => {
  async function cdnWith(test, options) {
    const cdn = await Site.start({ scripts: false });
    test.after(() => cdn.close());
    await cdn.build({ ...SET, 'shiny.svg': GRADIENT, 'coin.png': png(16, 16) }, options, 'ui');
    return cdn.origin + '/ui/';
  }

  it('comes from render(), with ids of its own and escaped text', async (test) => {
    const images = await openManifest((await cdnWith(test, { prefix: 'ui' })) + 'mri-manifest.json');
    const twice = images.render({ icon: 'ui:shiny' }) + images.render({ icon: 'ui:shiny', alt: '"<' });
    assert.deepEqual(twice.match(/mri\d_\w/g).join(), 'mri0_g,mri0_g,mri0_a,mri0_a,mri1_g,mri1_g,mri1_a,mri1_a');
    assert.match(twice, /begin="mri1_a\.end\+1s;0\.5s"/);
    assert.match(twice, /aria-label="&#34;&#60;"/);
    assert.match(images.render({ icon: 'ui:coin' }), /<img src="http:[^"]*\/ui\/coin\.png"/);
    assert.match(images.linkTags(), /data-prefix="ui" href="http:/);
    assert.throws(() => images.render({ icon: 'ui:shiney' }), /Did you mean "ui:shiny"/);
  });

  it('comes from mri-img html, in a declarative shadow root too, and a rerun changes nothing', async (test) => {
    const folder = await cdnWith(test, { prefix: 'ui' });
    const body = `${named('save')}${named('svae')}<div><template shadowrootmode="open">${named('trash')}<mri-img src="${folder}save.svg" alt=""></mri-img></template></div>`;
    const root = await writeFiles({
      'index.html': `<!doctype html>${iconTags({ href: folder + 'mri-manifest.json' })}<body>${body}`,
    });
    const { images, first, warnings } = await rewriteSite(root);
    assert.deepEqual([images, first, warnings.map(({ code }) => code)], [3, 3, ['unknown-icon']]);
    assert.equal(readFileSync(join(root, 'index.html'), 'utf8').match(/<svg data-mri/g).length, 3);
    assert.ok(listFiles(root).includes('mri-icon.js'));
    assert.equal((await rewriteSite(root)).changed, 0);
  });

  it('is left to the script, with a warning, while the CDN is down', async () => {
    const cdn = await Site.start({ scripts: false });
    cdn.close();
    const root = await writeFiles({
      'index.html': `<!doctype html>${iconTags({ href: cdn.origin + '/mri-manifest.json' })}<body>${named('save')}`,
    });
    const { errors, warnings } = await rewriteSite(root);
    assert.deepEqual([errors, warnings.map(({ code }) => code)], [[], ['manifest-unavailable']]);
  });
});
