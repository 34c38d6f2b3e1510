import '../../../dist/browser/mri-img.js';
import { $, eventually, expect, expectClose, frame, quiet, render, url } from '../../support/in-page.js';
import { boxOf, randomLayouts } from '../../support/random-layouts.js';

const SEED = Number(document.body.dataset.seed);
const COUNT = 2000;
const AT_ONCE = 200;

const source = (width, height) => url(`${width}x${height}.png`, 'kept=1');
const all = (name) => [...document.querySelectorAll(`main ${name}`)];
const agree = (ours, native) => boxOf(ours).every((value, i) => Math.abs(value - boxOf(native)[i]) <= 1);

/** Puts each layout on the page with both tags, and waits for their pictures. */
async function renderBoth(layouts) {
  render(layouts.map((layout) => layout('img') + layout('mri-img')).join(''));
  const loaded = (image) => image.complete || new Promise((resolve) => (image.onload = resolve));
  await Promise.all([...all('img').map(loaded), ...all('mri-img').map((each) => each.decode())]);
  await frame();
}

const expectAgreement = () => all('mri-img').forEach((each, i) => expectClose(boxOf(each), boxOf(all('img')[i]), 1));

describe(`${COUNT} random layouts from seed ${SEED}`, () => {
  it('give the box that <img> has, in at least 99%', async function () {
    this.timeout(300_000);
    const images = [
      [200, 100],
      [600, 300],
      [90, 160],
      [24, 24],
    ].map(([width, height]) => ({ src: source(width, height), width, height }));
    const layouts = randomLayouts(SEED, COUNT, images);
    const misses = [];
    for (let at = 0; at < COUNT; at += AT_ONCE) {
      await renderBoth(layouts.slice(at, at + AT_ONCE));
      const natives = all('img');
      all('mri-img').forEach((ours, i) => {
        if (!agree(ours, natives[i]))
          misses.push(`${layouts[at + i]('img')} has ${boxOf(natives[i])}, not ${boxOf(ours)}`);
      });
    }
    console.log(`${COUNT - misses.length} of ${COUNT} layouts agree`);
    expect(misses.length, misses.slice(0, 20).join('\n')).to.be.at.most(COUNT / 100);
  });
});

const FLUID = 'max-width:100%;height:auto';

/** `repeat` puts that many in the parent, each in a card of its own. */
const layout =
  (parent, style, { attributes = '', size = [200, 100], repeat } = {}) =>
  (name) => {
    const tag = `<${name} src="${source(...size)}" alt="" ${attributes} style="${style}"></${name}>`;
    return `<section style="position:relative;display:flow-root;width:500px"><div style="${parent}">${repeat ? `<div>${tag}</div>`.repeat(repeat) : tag}</div></section>`;
  };

describe('everyday layouts give the box that <img> has', () => {
  const cards = { attributes: 'width="600" height="300"', size: [600, 300], repeat: 2 };
  for (const args of [
    ['display:flex;flex-direction:column', FLUID],
    [
      'display:grid;grid-template-columns:1fr 1fr;width:120px;height:300px',
      'display:block;' + FLUID,
      { size: [600, 300] },
    ],
    ['display:grid;aspect-ratio:16/9', 'width:100%;max-width:100%'],
    ['aspect-ratio:16/9', 'display:block;width:auto;height:auto'],
    ['position:relative', 'position:absolute;inset:0;padding:4px;border:1px solid'],
    ['display:grid;grid-template-columns:1fr 1fr;width:300px', FLUID, cards],
    ['display:flex;width:300px', FLUID, cards],
    ['display:flex;width:300px', 'width:100%;height:120px;object-fit:cover', cards],
    ['display:flex;width:100px', 'width:80px;height:80px;max-width:100%', cards],
    ['float:left', FLUID, cards],
    ['display:table;width:300px', FLUID, cards],
    ['', 'display:inline;width:50px'],
    ['', '', { attributes: 'align="right" hspace="7" vspace="3" border="2"' }],
    ['line-height:150px', '', { attributes: 'align="top"' }],
  ]) {
    it(`with "${args[1]}" ${args[2]?.attributes ?? ''} in "${args[0]}"`, async () => {
      await renderBoth([layout(...args)]);
      expectAgreement();
      for (const ours of all('mri-img').filter(({ style, attributes }) => !style.padding && !attributes.border)) {
        const { width, height } = ours.shadowRoot.querySelector('[part=img]').getBoundingClientRect();
        expectClose([width, height], boxOf(ours).slice(2), 1);
      }
    });
  }
});

describe('the box follows <img> when the page changes', () => {
  const parents = () => all('section > div');
  const both = () => all(':is(img, mri-img)');
  const PINNED = [
    'display:flex;height:160px;width:120px',
    'height:auto;flex:1',
    { attributes: 'width="300"', size: [24, 24] },
  ];

  for (const [name, args, change] of [
    [
      'its parent’s kind',
      ['', FLUID],
      () => parents().forEach(({ style }) => (style.cssText = 'display:flex;flex-direction:column')),
    ],
    [
      'its parent’s kind, back',
      ['display:flex;flex-direction:column', 'display:block'],
      () => parents().forEach(({ style }) => (style.cssText = '')),
    ],
    [
      'a width that we had to override',
      ['', 'display:block;width:auto'],
      () => both().forEach(({ style }) => (style.width = '50px')),
    ],
    [
      'a style sheet',
      ['', 'display:inline'],
      () =>
        document.head.insertAdjacentHTML(
          'beforeend',
          '<style id="late">main :is(img, mri-img) { display: block !important; margin: auto }</style>',
        ),
    ],
    [
      'the room, where the browser had to be asked',
      PINNED,
      () => parents().forEach(({ style }) => (style.height = '200px')),
    ],
  ]) {
    it(name, async () => {
      await renderBoth([layout(...args)]);
      expectAgreement();
      await quiet();
      const before = boxOf($('img'));
      change();
      expect(boxOf($('img'))).not.to.eql(before);
      await eventually(expectAgreement).finally(() => document.querySelector('#late')?.remove());
    });
  }

  it('and leaves a page’s own transition of its width to run', async () => {
    await renderBoth([layout('', 'width:100px;max-width:100%;transition:width 9s')]);
    await quiet();
    $('mri-img').style.width = '300px';
    await quiet();
    expect(
      $('mri-img')
        .getAnimations()
        .map(({ transitionProperty }) => transitionProperty),
    ).to.eql(['width']);
  });

  it('with no transition of its own making', async () => {
    await renderBoth([layout(PINNED[0], PINNED[1] + ';max-width:100%;transition:all 9s', PINNED[2])]);
    const runs = [];
    $('mri-img').addEventListener('transitionrun', ({ propertyName }) => runs.push(propertyName));
    parents()[1].className = 'touched';
    await quiet();
    expect(runs).to.eql([]);
    expectAgreement();
  });
});

describe('from its first frame', () => {
  for (const parent of [
    'display:flex;flex-direction:column',
    'display:grid;grid-template-columns:1fr 1fr',
    'display:flex;height:90px',
  ]) {
    it(`an element with width and height keeps one box in "${parent}"`, async () => {
      const element = render(
        layout(parent, FLUID, { attributes: 'width="600" height="300"', size: [600, 300], repeat: 2 })('mri-img'),
      );
      const boxes = new Set();
      do {
        await frame();
        boxes.add(String(boxOf(element)));
      } while (!element.complete);
      await quiet();
      expect([...boxes]).to.eql([String(boxOf(element))]);
    });
  }
});
