import assert from 'node:assert/strict';
import { readFileSync, rmSync } from 'node:fs';
import { describe, it } from 'node:test';
import { check } from 'mri-img/build';
import { parseManifest, selectAppearance } from 'mri-img/core';
import { built } from '../../support/built.js';
import { pixelsOf, png, svg } from '../../support/files.js';

/** A file's red channel is its place in the list. `@2x` and the like have twice the side. */
const filesAt = (paths) =>
  Object.fromEntries(
    paths.map((path, i) => [path, png(/@2x|-200|xhdpi/.test(path) ? 32 : 16, undefined, `rgb(${i},0,0)`)]),
  );

/** The source of each variant, by appearance. */
async function sourcesOf(result, name, paths) {
  const image = result.get(name);
  const sourceOf = async (variant) => paths[(await pixelsOf(result.bytesOf(variant)))(0, 0)[0]];
  const all = Object.entries({ plain: image, ...image.appearances });
  return Object.fromEntries(
    await Promise.all(all.map(async ([key, each]) => [key, await Promise.all(each.variants.map(sourceOf))])),
  );
}

const CONVENTIONS = [
  ['a.png', { plain: ['a.png', 'a@2x.png'], dark: ['a_dark.png', 'a@2x_dark.png'] }],
  ['a.png', { plain: ['a.png'], dark: ['a-dark.png', 'a-dark@2x.png'] }],
  ['a.png', { plain: ['a.png'], dark: ['a@2x@dark.png'] }],
  ['a~ipad.png', { plain: ['a~ipad.png'], dark: ['a_Dark~ipad.png'] }],
  ['a.png', { plain: ['a-light.png'], dark: ['a-dark.png'] }],
  ['a.png', { plain: ['light/a_light.png'], dark: ['dark/a_dark.png'] }],
  ['ui/a.png', { plain: ['ui/light/a.png'], dark: ['ui/dark/a.png'] }],
  ['a.png', { plain: ['16x16/a.png'], light: ['light/16x16/a.png'], dark: ['16x16/dark/a.png'] }],
  ['traffic_light.png', { plain: ['traffic_light.png'], dark: ['dark/traffic_light.png'] }],
  ['traffic_light.png', { plain: ['light/traffic_light.png'], dark: ['dark/traffic_light.png'] }],
  ['traffic_light.png', { plain: ['traffic_light.png'], dark: ['traffic_light_dark.png'] }],
  [
    'res/a.png',
    { plain: ['res/drawable-mdpi/a.png'], dark: ['res/drawable-night-mdpi/a.png', 'res/drawable-night-xhdpi/a.png'] },
  ],
  ['drawable/a.png', { plain: ['drawable/a.png'], dark: ['drawable-night/a.png'] }],
  ['drawable-v4/a.png', { plain: ['drawable-xhdpi-v4/a.png'], dark: ['drawable-night-xhdpi-v4/a.png'] }],
  [
    'Logo.png',
    {
      plain: ['Logo.scale-100.png'],
      contrast: ['Logo.scale-100_contrast-high.png', 'Logo.contrast-high_scale-200.png'],
      'dark-contrast': ['Logo.scale-100_contrast-black.png'],
      'light-contrast': ['contrast-white/Logo.scale-100.png'],
      dark: ['Logo.theme-dark.png'],
    },
  ],
  ['Logo.png', { plain: ['contrast-standard/Logo.png'], contrast: ['contrast-high/Logo.png'] }],
  [
    'Logo.altform-unplated.png',
    { plain: ['Logo.altform-unplated.png'], dark: ['Logo.theme-dark_altform-unplated.png'] },
  ],
];

describe('build --appearances', () => {
  for (const [name, expected] of CONVENTIONS) {
    const paths = Object.values(expected).flat();
    it(`groups ${paths.join(', ')}`, async () => {
      const apart = await built(filesAt(paths));
      const result = await built(apart.source, { appearances: true });
      assert.deepEqual(await sourcesOf(result, name, paths), expected);
      assert.deepEqual([result.images, result.variants, result.faults], [1, paths.length, []]);
      const files = (image) => image.variants.map(({ url }) => url.split('/').at(-1));
      for (const own of apart.names) assert.deepEqual(files(result.get(own)), files(apart.get(own)), own);
      assert.ok(apart.names.every((each) => !apart.get(each).appearances));
      assert.equal(apart.warnings.length, 1);
      assert.match(apart.warnings[0].message, /--appearances would group/);
    });
  }

  it('reads an Xcode image set, whatever its files are called', async () => {
    const paths = ['w', 'x', 'y', 'z'].map((name) => `Logo.imageset/${name}.png`);
    const dark = { appearance: 'luminosity', value: 'dark' };
    const high = { appearance: 'contrast', value: 'high' };
    const images = [undefined, [dark], [high], [dark, high]].map((appearances, i) => ({
      filename: paths[i].split('/')[1],
      idiom: 'universal',
      appearances,
    }));
    const result = await built(
      { ...filesAt(paths), 'Logo.imageset/Contents.json': JSON.stringify({ images }) },
      { appearances: true },
    );
    assert.deepEqual(await sourcesOf(result, 'Logo.png', paths), {
      plain: [paths[0]],
      dark: [paths[1]],
      contrast: [paths[2]],
      'dark-contrast': [paths[3]],
    });
  });

  it('leaves apart what only sounds like an appearance, and says why where that is not plain', async () => {
    const paths = ['traffic.png', 'traffic_light.png', 'volume.png', 'volume_high.png', 'alone_dark.png', 'wide.png'];
    const result = await built({ ...filesAt(paths), 'wide_dark.png': png(32, 16) }, { appearances: true });
    assert.equal(result.images, 7);
    assert.ok(result.names.every((name) => !result.get(name).appearances));
    assert.deepEqual(result.faults, ['ungrouped wide_dark.png']);
  });

  it('gives every appearance the plain base size, in any format, and check reads them all', async () => {
    const result = await built({ 'a.png': png(16), 'a_dark.svg': svg(48) }, { appearances: true });
    const { width, variants } = result.get('a.png').appearances.dark;
    assert.deepEqual([width, variants[0].format, result.get('a_dark.svg').width], [16, 'svg', 48]);
    assert.deepEqual(result.bytesOf('a.png'), await png(16));
    rmSync(new URL(variants[0].url));
    assert.ok((await check(result.out)).errors.some(({ message }) => message.startsWith('"a.png" lists it')));
  });
});

describe('build --monochrome', () => {
  it('marks images by name or by source path, and names a glob that matches none', async () => {
    const files = { 'ui/a.svg': svg(16), '16x16/b.png': png(16), 'logo.svg': svg(24) };
    const result = await built(files, { monochrome: ['ui', '16x16/*', 'nothing/*'] });
    assert.deepEqual(
      result.names.filter((name) => result.get(name).monochrome),
      ['b.png', 'ui/a.svg'],
    );
    assert.deepEqual(result.faults, ['bad-option nothing/*']);
    assert.equal(JSON.parse(readFileSync(result.manifest)).rows.find(([name]) => name === 'logo.svg').length, 4);
  });
});

describe('appearances in a hand-written manifest', () => {
  const read = (appearances, top) => {
    const variants = appearances.map((appearance) => ({ url: `${appearance}.png`, width: 16, height: 16, appearance }));
    return parseManifest(
      { version: 1, images: { 'a.png': { width: 16, height: 16, variants } }, ...top },
      'https://a.test/m.json',
    );
  };

  it('are chosen closest first, and else plain', () => {
    for (const [has, wanted, expected] of [
      [[undefined, 'dark'], 'contrast', 'undefined'],
      [[undefined, 'dark'], 'dark-contrast', 'dark'],
      [[undefined, 'dark', 'contrast'], 'dark-contrast', 'contrast'],
      [[undefined, 'dark-contrast'], 'light-contrast', 'undefined'],
      [[undefined, 'light-contrast'], 'contrast', 'light-contrast'],
      [[undefined, 'light'], 'dark', 'undefined'],
      [['light', 'dark'], undefined, 'light'],
    ]) {
      assert.equal(selectAppearance(read(has).get('a.png'), wanted).variants[0].url, `https://a.test/${expected}.png`);
    }
  });

  it('take any case, and are refused by name where unknown or with no plain one', () => {
    assert.ok(read(['auto', ' Dark']).get('a.png').appearances.dark);
    assert.equal(read([undefined], { monochrome: 'TRUE' }).get('a.png').monochrome, true);
    assert.match(read([undefined, 'night']).problems[0].message, /"variants\[1\].appearance" is "night"/);
    assert.match(read(['dark']).problems[0].message, /a plain or a light variant/);
  });
});
