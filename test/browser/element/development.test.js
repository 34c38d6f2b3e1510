import '../../../dist/browser-dev/mri-img.js';
import { inspect } from '../../../dist/browser-dev/mri-img/inspector.js';
import { eventually, expect, icon, quiet, render, url, warningsOf, wide } from '../../support/in-page.js';

const codesFor = async (html) => {
  const warnings = await warningsOf(async () => {
    const element = render(html);
    await element.decode();
    await quiet();
    await element.decode();
  });
  return warnings
    .filter((text) => text.includes(document.querySelector('main mri-img').src))
    .map((text) => /\[(.*?)\]/.exec(text)[1]);
};

describe('the development build', () => {
  it('says nothing of good markup', async () =>
    expect(await codesFor(`<mri-img src="${icon()}" alt=""></mri-img>`)).to.eql([]));

  for (const [code, attributes] of [
    ['no-alt', ''],
    ['unknown-hint', 'alt="" hint="sharp"'],
    ['too-small', 'alt="" width="150"'],
    ['distorted', 'alt="" width="16" height="32"'],
  ]) {
    it(`warns once of ${code}`, async () =>
      expect(await codesFor(`<mri-img src="${icon()}" ${attributes}></mri-img>`)).to.eql([code]));
  }

  it('does not call an SVG too small where no manifest lists it', async () => {
    const inlined = `data:image/svg+xml,${encodeURIComponent('<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>')}`;
    for (const src of [inlined, url('any.svg', '', 'plain')]) {
      expect(await codesFor(`<mri-img src="${src}" alt="" width="150"></mri-img>`)).to.eql([]);
    }
  });

  it('warns once where it overflows and the page’s <img> would not', async () => {
    const page = (selector) =>
      `<style>main :is(${selector}) { max-width: 100% }</style><p style="width:100px"><mri-img src="${wide(selector.length + '')}" alt=""></mri-img></p>`;
    expect(await codesFor(page('img'))).to.eql(['overflows']);
    expect(await codesFor(page('img, mri-img'))).to.eql([]);
    expect(await codesFor(page('video'))).to.eql([]);
  });

  it('warns once of a lazy largest paint', async function () {
    if (!PerformanceObserver.supportedEntryTypes.includes('largest-contentful-paint')) this.skip();
    expect(await codesFor(`<mri-img src="${url('noise.png', '', 'plain')}" alt=""></mri-img>`)).to.eql(['lazy-lcp']);
  });
});

describe('the inspector', () => {
  it('labels each image, marks blurry and wasteful ones, and goes away', async () => {
    render(
      `<mri-img src="${wide()}" alt=""></mri-img><mri-img src="${icon()}" alt="" width="200"></mri-img><mri-img src="${wide('b')}" alt="" width="40"></mri-img>`,
    );
    const stop = inspect();
    await eventually(() =>
      expect(
        [...document.querySelector('mri-inspector').shadowRoot.children].map((label) => label.textContent.split('\n')),
      ).to.eql([
        ['need 400×100', 'has 400×100', 'network'],
        ['need 200×200', 'has 128×128', 'network', 'blurry'],
        ['need 40×10', 'has 100×25', 'network', 'wasteful'],
      ]),
    );
    stop();
    expect(document.querySelector('mri-inspector')).to.equal(null);
  });

  it('labels no zoomed picture whose container is out of view', async () => {
    const zoomed = `<mri-img src="${wide()}" alt="" loading="eager" style="scale:40"></mri-img>`;
    const element = render(
      `<mri-img src="${icon()}" alt=""></mri-img><div style="position:fixed;top:110vh;overflow:hidden">${zoomed}</div>`,
    );
    await Promise.all([element.decode(), element.nextSibling.firstChild.decode()]);
    const stop = inspect();
    const labels = () =>
      [...document.querySelector('mri-inspector').shadowRoot.children].map((each) => each.textContent.split('\n')[0]);
    await eventually(() => expect(labels()).to.eql(['need 16×16'])).finally(stop);
  });

  it('does not call an SVG blurry where no manifest lists it', async () => {
    render(`<mri-img src="${url('any.svg', '', 'plain')}" alt="" width="100"></mri-img>`);
    const stop = inspect();
    const label = () => document.querySelector('mri-inspector').shadowRoot.textContent.split('\n');
    await eventually(() => expect(label()).to.eql(['need 100×100', 'has vector', 'network'])).finally(stop);
  });

  it('covers no icon and no label, and shows a label that has no room when its icon is pointed at', async () => {
    render(
      `<div style="width:100px;margin:50px">${`<mri-img src="${icon()}" alt="" width="16"></mri-img>`.repeat(18)}</div>`,
    );
    const stop = inspect();
    const icons = [...document.querySelectorAll('mri-img')];
    const labels = () => [...document.querySelector('mri-inspector').shadowRoot.querySelectorAll('span')];
    await eventually(() => expect(labels()).to.have.length(18));
    const shown = labels().filter(({ hidden }) => !hidden);
    const boxes = [...shown, ...icons].map((each) => each.getBoundingClientRect());
    const overlap = (a, b) => a !== b && a.right > b.left && a.left < b.right && a.bottom > b.top && a.top < b.bottom;
    expect(shown.length).to.be.above(0);
    expect(boxes.slice(0, shown.length).filter((a) => boxes.some((b) => overlap(a, b)))).to.eql([]);
    expect(labels()[0].hidden).to.equal(true);
    const { x, y } = icons[0].getBoundingClientRect();
    icons[0].dispatchEvent(new PointerEvent('pointerover', { clientX: x + 8, clientY: y + 8 }));
    await eventually(() => expect(labels()[0].hidden).to.equal(false));
    stop();
  });
});
