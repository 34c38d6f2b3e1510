import '../../../dist/browser/mri-img.js';
import { $, expect, expectClose, frame, release, render, shows, until, wide } from '../../support/in-page.js';

// WebKit snaps a line that holds a replaced element to whole pixels.
const boxOf = (element) => {
  const { x, y, width, height } = element.getBoundingClientRect();
  const outer = element.closest('section').getBoundingClientRect();
  return [x - outer.x, y - outer.y, width, height, Math.ceil(outer.height)];
};

describe('lays out as an <img> of the base size does', () => {
  for (const [style, around = '', attributes = '', wrap = false] of [
    [''],
    ['', 'width:100px'],
    ['display:block'],
    ['display:block', 'width:100px'],
    ['display:block;margin:auto'],
    ['display:block;height:50px'],
    ['width:200px'],
    ['height:50px'],
    ['width:50%'],
    ['max-width:100%;height:auto', 'width:200px'],
    ['max-width:100%;height:auto', 'width:200px', 'width="800" height="200"'],
    ['max-width:100%;height:auto'],
    ['max-height:50px'],
    ['box-sizing:border-box;height:70px;padding:10px'],
    ['height:50%', 'height:100px'],
    ['height:200px'],
    ['', 'display:flex;align-items:start;width:200px'],
    ['min-width:600px'],
    ['width:200px;aspect-ratio:1'],
    ['padding:10px;border:5px solid'],
    ['box-sizing:border-box;width:230px;padding:10px;border:5px solid'],
    ['', '', 'width="200"'],
    ['', '', 'height="50"'],
    ['', '', 'width="50" height="70"'],
    ['', '', 'width="25%"'],
    ['width:100px', '', 'width="300"'],
    ['', 'display:flex;align-items:start'],
    ['max-width:100%', 'display:flex;align-items:start;width:200px'],
    ['', 'display:grid'],
    ['max-width:100%', 'display:grid;grid-template-columns:1fr 1fr;width:300px', '', true],
    ['width:100%', 'display:grid;grid-template-columns:1fr 1fr;width:300px', '', true],
    ['width:100%;height:100%', 'width:300px;height:200px'],
    ['position:absolute', 'position:relative;width:100px'],
    ['float:right'],
    ['', 'writing-mode:vertical-rl;height:300px'],
    ['width:200px', 'writing-mode:vertical-rl;height:300px'],
  ]) {
    it(`with "${style}" ${attributes} in "${around}"`, async () => {
      const section = (name) => {
        const image = `<${name} src="${wide()}" alt="A long description that must not take up any room at all" style="${style}" ${attributes}></${name}>`;
        return `<section style="display:flow-root;width:700px;${around}">${wrap ? `<div>${image}</div>` : image}</section>`;
      };
      const element = render(section('mri-img') + section('img'));
      await Promise.all([$('img').decode(), until(() => element.naturalWidth)]);
      expectClose(boxOf(element), boxOf($('img')), 0.1);
      await element.decode();
      expectClose(boxOf(element), boxOf($('img')), 0.1);
      const { paddingLeft, borderLeftWidth } = getComputedStyle(element);
      const inset = 2 * (parseFloat(paddingLeft) + parseFloat(borderLeftWidth));
      const { width, height } = element.shadowRoot.querySelector('img').getBoundingClientRect();
      expectClose([width + inset, height + inset], boxOf(element).slice(2), 0.1);
    });
  }
});

describe('before any image byte', () => {
  it('has its base size, and has said so', async () => {
    const element = render(`<mri-img src="${wide('hold=all')}" alt="Wide"></mri-img>`);
    const { detail } = await new Promise((resolve) => element.addEventListener('mri-size', resolve));
    expect(detail).to.eql({ width: 400, height: 100 });
    expect([element.offsetWidth, element.offsetHeight, element.naturalWidth, element.complete]).to.eql([
      400,
      100,
      400,
      false,
    ]);
    await release();
    await shows(element, 400);
  });

  it('holds the room that width and height give, from the first frame on', async () => {
    const element = render(
      `<div style="width:200px"><mri-img src="${wide()}" alt="" width="800" height="200" style="max-width:100%;height:auto"></mri-img></div>`,
    );
    do {
      await frame();
      expect([element.offsetWidth, element.offsetHeight]).to.eql([200, 50]);
    } while (!element.complete);
  });
});
