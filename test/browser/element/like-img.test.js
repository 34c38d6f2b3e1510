import { MriImg } from '../../../dist/browser/mri-img.js';
import {
  $,
  eventually,
  expect,
  frame,
  icon,
  quiet,
  record,
  release,
  render,
  requestedWidths,
  rgba,
  shows,
  until,
  url,
  wide,
} from '../../support/in-page.js';

const picture = (element) => element.shadowRoot.querySelector('[part=img]');
const attributesOf = (element) => element.getAttributeNames().map((name) => [name, element.getAttribute(name)]);

describe('a property that script sets', () => {
  for (const [name, value] of Object.entries({
    src: '/fixtures/16x16.png',
    srcset: '/plain/32x32.png 2x',
    sizes: '50vw',
    alt: '',
    width: 48,
    height: 0,
    loading: 'eager',
    decoding: 'async',
    fetchPriority: 'high',
    crossOrigin: 'use-credentials',
    referrerPolicy: 'no-referrer',
    draggable: false,
  })) {
    it(`${name} writes the attribute that <img> writes, at once`, () => {
      const [ours, native] = [new MriImg(), new Image()].map((each) => Object.assign(each, { [name]: value }));
      expect(attributesOf(ours)).to.eql(attributesOf(native));
    });
  }

  it('is in a clone and in outerHTML, and null takes it out', async () => {
    const element = Object.assign(new MriImg(), { src: icon(), hint: 'largest', effect: 'greyscale', crossOrigin: '' });
    element.crossOrigin = null;
    await shows(render('').appendChild(element.cloneNode()), 128);
    expect(element.outerHTML).to.equal(`<mri-img src="${icon()}" hint="largest" effect="greyscale"></mri-img>`);
  });

  it('is the only cause of an attribute', async () => {
    const element = render(`<div style="display:grid"><mri-img src="${icon()}" aria-label="A"></mri-img></div>`);
    await shows(element, 16);
    expect(element.getAttributeNames()).to.eql(['src', 'aria-label']);
  });

  it('of a subclass’s still follows its attribute', () => {
    customElements.define(
      'my-img',
      class extends MriImg {
        static properties = { caption: {} };
      },
    );
    expect(render('<my-img caption="Hello"></my-img>').firstChild.caption).to.equal('Hello');
  });
});

describe('a global attribute', () => {
  for (const attribute of ['hidden', 'hidden="until-found"', 'popover']) {
    it(`${attribute} hides it when it hides <img>`, async () => {
      const element = render(`<mri-img src="${icon()}" ${attribute}></mri-img><img src="${icon()}" ${attribute}>`);
      await element.decode();
      expect(element.checkVisibility()).to.equal($('img').checkVisibility());
    });
  }

  it('draggable reaches the picture', async () => {
    const element = render(`<mri-img src="${icon()}" alt="" draggable="false"></mri-img>`);
    await shows(element, 16);
    expect([element.draggable, picture(element).draggable]).to.eql([false, false]);
    element.removeAttribute('draggable');
    await eventually(() => expect([element.draggable, picture(element).draggable]).to.eql([true, true]));
  });
});

describe('src', () => {
  const here = location.href;
  afterEach(() => history.replaceState(null, '', here));

  it('means what it did when it was set, and something new if it is set again', async () => {
    history.replaceState(null, '', '/fixtures/');
    const element = render(`<mri-img src="${icon().slice('/fixtures/'.length)}" alt="" hidden></mri-img>`);
    history.replaceState(null, '', '/plain/');
    element.effect = 'greyscale';
    await element.decode();
    expect(element.currentSrc).to.contain('/fixtures/');
    element.setAttribute('src', element.src);
    await element.decode();
    expect(element.currentSrc).to.contain('/plain/');
  });
});

describe('in another document', () => {
  async function openFrame() {
    const { contentDocument } = render('').appendChild(
      Object.assign(document.createElement('iframe'), { width: 500, height: 200 }),
    );
    await until(() => contentDocument.readyState === 'complete');
    return $('iframe').contentDocument;
  }

  it('keeps its picture and its size when it is moved there and back, and follows its box', async () => {
    const other = await openFrame();
    const element = record(Object.assign(new MriImg(), { src: wide() }));
    await element.decode();
    for (const [parent, width] of [
      [other.body, 200],
      [$('iframe').parentNode, 600],
    ]) {
      parent.append(element);
      await element.decode();
      expect([element.offsetHeight * 4, picture(element).offsetWidth]).to.eql(Array(2).fill(element.offsetWidth));
      element.style.width = width + 'px';
      await shows(element, width);
    }
    expect(element.events.filter((type) => type === 'load')).to.have.length(1);
  });

  it('works when that document creates it, and loads lazily there', async () => {
    const other = await openFrame();
    const made = other.createElement('mri-img');
    made.setAttribute('src', wide());
    other.body.innerHTML = `<mri-img src="${icon()}" alt="" style="position:absolute;top:5000px"></mri-img>`;
    other.body.append(made);
    await shows(made, 400);
    expect([made.offsetWidth, made.offsetHeight, made.parentNode === other.body]).to.eql([400, 100, true]);
    await quiet();
    expect(await requestedWidths()).to.eql([400]);
    other.body.firstChild.scrollIntoView();
    await shows(other.body.firstChild, 16);
  });
});

describe('DOM morphing of server markup', () => {
  const child = (src) => Object.assign(new Image(), { src });
  /** The pictures that are drawn, in the shadow tree or slotted into it. */
  const drawn = (element) =>
    [...element.children, ...element.shadowRoot.querySelectorAll('img')].filter(
      (each) => each.offsetWidth && each.naturalWidth,
    );

  for (const [name, morph] of Object.entries({
    'removes the child': (element) => element.replaceChildren(),
    'replaces the child': (element) => element.replaceChildren(child(wide())),
    'adds children': (element) => element.prepend('text', child(icon())),
    'strips the child’s attributes': (element) => element.firstChild.removeAttribute('src'),
  })) {
    it(`leaves one picture when it ${name}`, async () => {
      const element = render(`<mri-img src="${wide()}" alt=""><img src="${wide()}" alt=""></mri-img>`);
      await shows(element, 400);
      morph(element);
      await quiet();
      expect([
        drawn(element).map(({ naturalWidth }) => naturalWidth),
        element.offsetWidth,
        element.offsetHeight,
      ]).to.eql([[400], 400, 100]);
      expect(element.events.filter((type) => type !== 'mri-variant')).to.eql(['mri-size', 'load']);
    });
  }

  it('loads by itself when a child that is still loading is removed', async () => {
    const src = wide('hold=100');
    const element = render(
      `<mri-img src="${src}" alt=""><img src="${src}" srcset="${url('100x25.png', 'hold=100')} 100w" alt=""></mri-img>`,
    );
    await until(() => element.naturalWidth);
    await quiet();
    element.replaceChildren();
    await shows(element, 400).finally(release);
  });

  it('shows the new image when it changes src and child together', async () => {
    const element = render(`<mri-img src="${wide()}" alt=""><img src="${wide()}" alt=""></mri-img>`);
    await shows(element, 400);
    element.setAttribute('src', icon());
    element.replaceChildren(child(icon()));
    await shows(element, 16);
    expect(drawn(element).map(({ naturalWidth }) => naturalWidth)).to.eql([16]);
  });
});

describe('an image that has been on screen', () => {
  for (const [name, attributes, width, color] of [
    ['listed', () => `src="${wide()}"`, 400, [255, 144, 0, 255]],
    ['with a placeholder', () => `src="${url('photo.png')}"`, 400, [255, 144, 0, 255]],
    ['unlisted', () => `src="${url('30x20.png', '', 'plain')}"`, 30, [255, 30, 0, 255]],
    ['from a srcset', () => `srcset="${url('30x20.png', '', 'plain')} 1x"`, 30, [255, 30, 0, 255]],
    ['tinted', () => `src="${icon()}" effect="tinted(lime, 1)"`, 16, [0, 255, 0, 255]],
  ]) {
    it(`${name}, paints in every frame when it is created again`, async () => {
      const html = `<mri-img ${attributes()} alt=""></mri-img>`;
      await shows(render(html), width);
      render('');
      await quiet();
      const element = render(html);
      for (let frames = 0; frames < 5 || !element.complete; frames++) {
        await frame();
        expect([picture(element)?.offsetWidth, picture(element) && rgba(picture(element))]).to.eql([width, color]);
      }
      expect(element.events).to.eql(['mri-size', 'mri-variant', 'load']);
    });
  }

  it('stands in at another size, until the right variant has come', async () => {
    await shows(render(`<mri-img src="${icon('hold=64')}" alt=""></mri-img>`), 16);
    const element = render(`<mri-img src="${icon('hold=64')}" alt="" width="64"></mri-img>`);
    await frame();
    expect([rgba(picture(element))[1], element.complete]).to.eql([16, false]);
    await release();
    await shows(element, 64);
  });

  it('still waits when it is created far away', async () => {
    await shows(render(`<mri-img src="${icon()}" alt=""></mri-img>`), 16);
    render(`<mri-img src="${icon()}" alt="" width="64" style="margin-top:5000px"></mri-img>`);
    await quiet();
    expect(await requestedWidths()).to.eql([16]);
  });
});
