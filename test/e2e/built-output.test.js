import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe } from 'node:test';
import { parseManifest } from 'mri-img/core';
import { openManifest } from 'mri-img/server';
import { useReleasedScripts } from '../release/released-site.js';
import { bigEndian, withChunks } from '../support/containers.js';
import { api, chromiumOnly, colorsOnScreen, takenOver, useBrowser, visit } from '../support/e2e.js';
import { noise, png, solid, svg } from '../support/files.js';
import { TAGS } from '../support/site.js';
import { eventually } from '../support/until.js';
import { engineVariations, it } from '../support/variations.js';

const manifestOf = (site) =>
  parseManifest(readFileSync(join(site.root, 'img/mri-manifest.json')), site.origin + '/img/m.json');

describe(
  'the browser, shown a source and what was built from it,',
  chromiumOnly('the colour handling that is the judge'),
  () => {
    const t = useBrowser();

    it('finds the same size for an SVG in every unit and encoding', async () => {
      const tag = (attributes, prolog = '') =>
        `${prolog}<svg xmlns="http://www.w3.org/2000/svg" ${attributes}><title>é</title></svg>`;
      const lengths = ['20', '20px', '10mm', '1cm', '0.5in', '24pt', '2pc', '40Q', '1em', '2rem', '2.5e1', ' 30.4 '];
      const sources = [
        ...lengths.map((length) => tag(`width="${length}" height="${length}"`)),
        tag('width="10mm" viewBox="0 0 4 2"'),
        tag('height="24pt" viewBox="0,0,4,2"'),
        tag('width="50"'),
        tag(''),
        tag('width="&side;" height="9"', '<!DOCTYPE svg [<!ENTITY side "12">]>'),
        Buffer.from(tag('width="13" height="9"', '\ufeff'), 'utf16le'),
      ];
      const ratioOnly = [tag('viewBox="0 0 2.5 1.4"'), tag('width="100%" height="100%" viewBox="0 0 30 10"')];
      const files = Object.fromEntries([...sources, ...ratioOnly].map((text, i) => [`s${i}.svg`, text]));
      await t.site.write(files);
      await t.site.build(files);
      await t.tab.goto(
        await t.site.page(
          Object.keys(files)
            .map((name) => `<img src="${name}" alt="">`)
            .join(''),
          { head: '' },
        ),
      );
      const natives = await t.tab.evaluate(() =>
        [...document.images].map((each) => [each.naturalWidth, each.naturalHeight]),
      );
      natives.forEach(([width, height], i) => {
        const ours = manifestOf(t.site).get(`s${i}.svg`);
        const said = `${files[`s${i}.svg`]} is ${width}×${height}, not ${ours.width}×${ours.height}`;
        if (i < sources.length) assert.deepEqual([ours.width, ours.height], [width, height], said);
        else assert.ok(Math.abs(ours.width / ours.height - width / height) < 0.01, said);
      });
    });

    it('shows an SVG that was in a legacy encoding', async () => {
      const text =
        '<?xml version="1.0" encoding="ISO-8859-1"?>' + svg(16, 'lime').replace('<rect', '<title>é</title><rect');
      await t.site.build({ 'a.svg': Buffer.from(text, 'latin1') });
      await visit(t.tab, await t.site.page(tags(16)));
      assert.deepEqual(await colorsOnScreen(t.tab), [[0, 255, 0]]);
    });

    it('finds the same colour for a PNG with each colour chunk, at the top step, a lower one and a filled scale', async () => {
      const COLOR = 'rgb(60,150,110)';
      const WIDE = bigEndian(31_270, 32_900, 70_800, 29_200, 17_000, 79_700, 13_100, 4600);
      const middle = { input: await png(120, 120, COLOR), gravity: 'centre' };
      const photo = () => noise(200, 200).composite([middle]).removeAlpha();
      const plain = await photo().png().toBuffer();
      const profiled = await photo().withIccProfile('p3').png().toBuffer();
      const sources = {
        none: plain,
        linear: withChunks(plain, { gAMA: bigEndian(100_000) }),
        mac: withChunks(plain, { gAMA: bigEndian(55_556) }),
        usual: withChunks(plain, {
          gAMA: bigEndian(45_455),
          cHRM: bigEndian(31_270, 32_900, 64_000, 33_000, 30_000, 60_000, 15_000, 6000),
        }),
        wide: withChunks(plain, { gAMA: bigEndian(45_455), cHRM: WIDE }),
        wideAlone: withChunks(plain, { cHRM: WIDE }),
        srgb: withChunks(plain, { sRGB: [0], gAMA: bigEndian(100_000) }),
        profile: profiled,
        profileAndGamma: withChunks(profiled, { gAMA: bigEndian(100_000) }),
        codePoints: withChunks(plain, { cICP: [12, 13, 0, 1] }),
        codePointsAndProfile: withChunks(profiled, { cICP: [1, 13, 0, 1] }),
        hdr: withChunks(plain, { cICP: [9, 16, 0, 1], cLLI: bigEndian(10_000_000, 2_000_000) }),
        bits: withChunks(plain, { sBIT: [5, 5, 5], bKGD: [0, 0, 0, 0, 0, 0] }),
        keyed: withChunks(plain, { tRNS: [0, 60, 0, 150, 0, 110] }),
        grey: withChunks(await solid(200, 200, '#666').toColourspace('b-w').png().toBuffer(), {
          gAMA: bigEndian(100_000),
        }),
      };
      const files = Object.entries(sources).flatMap(([name, bytes]) => [
        [`${name}.png`, bytes],
        [`set-${name}@2x.png`, bytes],
        [`set-${name}@0.5x.png`, png(50)],
      ]);
      await t.site.write(Object.fromEntries(files));
      await t.site.build(Object.fromEntries(files), { fill: true });
      const manifest = manifestOf(t.site);
      for (const name of Object.keys(sources)) {
        const { variants } = manifest.get(`${name}.png`);
        const filled = manifest.get(`set-${name}.png`).variants.find(({ width }) => width === 100);
        const urls = [
          `${name}.png`,
          ...[variants.find(({ width }) => width === 200), variants.at(-1), variants[0], filled].map(({ url }) => url),
        ];
        await t.tab.goto(
          await t.site.page(urls.map((url) => `<img src="${url}" width="40" alt="">`).join(''), { head: '' }),
        );
        const [source, ...outputs] = await colorsOnScreen(t.tab, 'img');
        for (const color of outputs)
          assert.ok(
            color.every((value, i) => Math.abs(value - source[i]) <= 4),
            `${name}: ${outputs.join(' ')} against ${source}`,
          );
      }
    });
  },
);

const DRAWINGS = { '16/a.svg': svg(16, 'red'), '24/a.svg': svg(24, 'lime'), '32/a.svg': svg(32, 'blue') };
const [RED, LIME, BLUE] = [
  [255, 0, 0],
  [0, 255, 0],
  [0, 0, 255],
];
const tags = (...widths) =>
  widths.map((width) => `<mri-img src="img/a.svg" alt="" width="${width}"></mri-img>`).join('');

function byHand(site) {
  const variants = [16, 24, 32].map((side) => ({ url: `${side}/a.svg`, width: side, height: side }));
  const files = Object.entries(DRAWINGS).map(([path, text]) => ['img/' + path, text]);
  return site.write({
    ...Object.fromEntries(files),
    'img/mri-manifest.json': JSON.stringify({ version: 1, images: { 'a.svg': { width: 16, height: 16, variants } } }),
  });
}

for (const scale of engineVariations([2, 1])) {
  describe(`vectors that are drawn per size, at device scale ${scale},`, () => {
    const t = useBrowser({ scale });

    for (const [how, publish] of [
      ['built', (site) => site.build(DRAWINGS)],
      ['hand-written', byHand],
    ]) {
      it(`${how}, each serve their own size in CSS pixels: in the page, through the worker and offline`, async () => {
        await publish(t.site);
        const together = await t.site.page(tags(16, 24, 20, 32, 64));
        const singly = await t.site.page(tags(16, 24), { name: 'two.html' });
        for (const offline of [false, false, true]) {
          t.site.offline = offline;
          await visit(t.tab, together);
          assert.deepEqual(await colorsOnScreen(t.tab), [RED, LIME, LIME, BLUE, BLUE]);
          await takenOver(t.tab, 3);
          await visit(t.tab, singly);
          assert.deepEqual(await colorsOnScreen(t.tab), [RED, LIME]);
          await takenOver(t.tab, 3);
        }
        await t.tab.evaluate(() => void (document.querySelector('mri-img').width = 32));
        await eventually(async () => assert.deepEqual(await colorsOnScreen(t.tab), [BLUE, LIME]));
      });
    }

    it('are chosen alike by prefetch(), server markup and the image model', async () => {
      await t.site.build(DRAWINGS);
      const images = await openManifest(join(t.site.root, 'img/mri-manifest.json'), '/img/mri-manifest.json');
      await visit(t.tab, await t.site.page(images.render({ src: '/img/a.svg', alt: '', width: 24 })));
      await api(t.tab, 'prefetch', 'img/a.svg', { sizes: [24] });
      const drawn = await t.tab.evaluate(async () => {
        const image = await (await import('/mri-img/image.js')).loadImage('img/a.svg');
        const context = new OffscreenCanvas(1, 1).getContext('2d');
        context.drawImage(await image.getResolutionVariant(24 * devicePixelRatio, 24 * devicePixelRatio).load(), 0, 0);
        return [...context.getImageData(0, 0, 1, 1).data.slice(0, 3)];
      });
      assert.deepEqual([drawn, ...(await colorsOnScreen(t.tab))], [LIME, LIME]);
      assert.equal(new Set(t.site.imageRequests.map(({ path }) => path)).size, 1);
    });

    it('show the smallest under the released script, as they did', async () => {
      useReleasedScripts(t.site);
      await t.site.build(DRAWINGS);
      await visit(t.tab, await t.site.page(tags(16, 24), { head: TAGS() }));
      assert.deepEqual(await colorsOnScreen(t.tab), [RED, RED]);
    });
  });
}
