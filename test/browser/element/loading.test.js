import { loadAll, MriImg } from '../../../dist/browser/mri-img.js';
import {
  $,
  eventually,
  expect,
  frame,
  icon,
  quiet,
  record,
  rejection,
  release,
  render,
  requestedWidths,
  requests,
  shows,
  until,
  url,
  wide,
} from '../../support/in-page.js';

const picture = (element) => element.shadowRoot.querySelector('[part=img]');

describe('observers see the base image', () => {
  it('fires mri-size, then load, and reports the base size whichever variant shows', async () => {
    const element = render(`<mri-img src="${icon()}" alt="" width="64"></mri-img>`);
    expect([element.naturalWidth, element.complete, element.variant, element.currentSrc]).to.eql([0, false, null, '']);
    await shows(element, 64);
    expect(element.events).to.eql(['mri-size', 'mri-variant', 'load']);
    expect([element.naturalWidth, element.naturalHeight, element.complete, element.matches(':state(loaded)')]).to.eql([
      16,
      16,
      true,
      true,
    ]);
    expect(element.variant).to.eql({ url: location.origin + url('64x64.png'), width: 64, height: 64 });
    expect(element.currentSrc).to.equal(element.variant.url);
  });

  it('keeps the old picture until the new one is decoded', async () => {
    const element = render(`<mri-img src="${icon('hold=64')}" alt=""></mri-img>`);
    await shows(element, 16);
    element.width = 64;
    await eventually(async () => expect(await requestedWidths()).to.eql([16, 64]));
    expect(picture(element).naturalWidth).to.equal(16);
    void release();
    while (element.variant.width !== 64) {
      await frame();
      expect(picture(element).complete && picture(element).naturalWidth).to.be.oneOf([16, 64]);
    }
  });

  it('shows only the last of several quick sources', async () => {
    const element = render(`<mri-img src="${wide('hold=all')}" alt=""></mri-img>`);
    await eventually(async () => expect(await requestedWidths()).to.eql([400]));
    element.events.length = 0;
    element.src = url('25x25.png');
    element.src = icon();
    expect([element.complete, element.naturalWidth]).to.eql([false, 0]);
    await shows(element, 16);
    await release();
    await quiet();
    expect(element.events).to.eql(['mri-size', 'mri-variant', 'load']);
    expect(await requestedWidths()).to.eql([400, 16]);
    expect(element.variant.width).to.equal(16);
  });

  it('fires load again for a new source, and empties with none', async () => {
    const element = render(`<mri-img src="${icon()}" alt=""></mri-img>`);
    await shows(element, 16);
    element.src = wide();
    await shows(element, 400);
    expect(element.events.filter((type) => type === 'load')).to.have.length(2);
    element.src = '';
    await shows(element, undefined);
    expect([element.complete, element.offsetWidth]).to.eql([true, 0]);
  });

  for (const [faults, width] of [
    ['missing=32', 48],
    ['corrupt=32.48', 64],
    ['missing=32.48.64.96.128', 24],
  ]) {
    it(`falls back to ${width} px with ${faults}`, async () => {
      const element = render(`<mri-img src="${icon(faults)}" alt="" width="32"></mri-img>`);
      await shows(element, width);
      expect(element.events).to.eql(['mri-size', 'mri-variant', 'load']);
    });
  }

  it('keeps its picture, with no error, when an upgrade fails, and gets it later', async () => {
    const element = render(`<mri-img src="${url('25x25.png', 'missing=31.50')}" alt=""></mri-img>`);
    await shows(element, 25);
    element.width = 50;
    await element.decode();
    expect(element.variant.width).to.equal(25);
    await release();
    await shows(element, 50);
    expect(element.events).not.to.include('error');
  });

  it('fires error once, and shows the alt text, when nothing can be shown', async () => {
    const element = render(`<mri-img src="${wide('missing=all')}" alt="<b>Lost</b>"></mri-img>`);
    expect((await rejection(element.decode())).code).to.equal('image-unavailable');
    expect(element.events).to.eql(['mri-size', 'error']);
    expect(element.shadowRoot.querySelector('[part=alt]').textContent).to.equal('<b>Lost</b>');
    expect([element.offsetWidth, element.offsetHeight, element.complete, element.matches(':state(error)')]).to.eql([
      400,
      100,
      true,
      true,
    ]);
  });

  it('shows a placeholder until the picture comes', async () => {
    render(
      `<mri-img src="${url('photo.png', 'hold=all')}" alt=""></mri-img><mri-img id="b" src="${url('hashed.png', 'hold=all')}" alt=""></mri-img>`,
    );
    const styleOf = (element) => getComputedStyle(element.shadowRoot.querySelector('[part=placeholder]'));
    await eventually(() => expect(styleOf($('mri-img')).backgroundColor).to.equal('rgb(51, 102, 153)'));
    await eventually(() => expect(styleOf($('#b')).backgroundImage).to.contain('data:image/png'));
    await release();
    await shows($('#b'), 400);
    expect($('#b').shadowRoot.querySelector('[part=placeholder]')).to.equal(null);
  });

  it('takes the vector above the largest bitmap', async () => {
    const element = render(`<mri-img src="${url('vector.png')}" alt="" width="90"></mri-img>`);
    await shows(element, 90);
    expect(element.currentSrc).to.contain('any.svg');
    element.width = 200;
    await shows(element, 200);
    expect(await requests()).to.have.length(1);
  });
});

describe('a source in no manifest', () => {
  it('is a plain image', async () => {
    const element = render(`<mri-img src="${url('30x20.png', '', 'plain')}" alt=""></mri-img>`);
    await shows(element, 30);
    expect([element.offsetWidth, element.offsetHeight, element.naturalWidth]).to.eql([30, 20, 30]);
    expect(element.events).to.eql(['mri-size', 'mri-variant', 'load']);
    element.width = 300;
    await quiet();
    expect(await requestedWidths()).to.eql([30]);
  });

  for (const src of ['/plain/none.png', 'http://[bad']) {
    it(`shows its alt text when ${src} fails`, async () => {
      const element = render(`<mri-img src="${src}" alt="Gone"></mri-img>`);
      await until(() => element.complete);
      expect(element.events).to.eql(['error']);
      expect(Math.min(element.offsetWidth, element.offsetHeight)).to.be.above(10);
    });
  }
});

describe('srcset', () => {
  const plain = (name, faults) => url(name, faults, 'plain');

  it('works with x descriptors', async () => {
    const element = render(
      `<mri-img src="${plain('20x10.png')}" srcset="${plain('40x20.png', 'a,b')} 2x,${plain('60x30.png')}   3X" alt="" style="scale:2"></mri-img>`,
    );
    await shows(element, 40);
    expect([element.naturalWidth, element.offsetWidth, element.offsetHeight]).to.eql([20, 20, 10]);
    element.width = 30;
    await shows(element, 60);
    expect(await requestedWidths()).to.eql([40, 60]);
  });

  it('works with w descriptors, from the box that it really has', async () => {
    const srcset = [200, 400, 800].map((width) => `${plain(`${width}x${width / 2}.png`)} ${width}w`).join(', ');
    const element = render(
      `<div style="width:190px"><mri-img src="${plain('800x400.png')}" srcset="${srcset}" alt="" style="max-width:100%"></mri-img></div>`,
    );
    await shows(element, 200);
    await quiet();
    expect([element.naturalWidth, element.naturalHeight, element.offsetHeight]).to.eql([800, 400, 95]);
    expect(await requestedWidths()).to.eql([200]);
  });
});

describe('as <img>', () => {
  it('takes strings, ignores case and spaces, and adds only the attributes that it is given', async () => {
    const element = render(
      `<mri-img loading=" EAGER " FetchPriority="High" decoding="ASYNC" crossorigin referrerpolicy=" No-Referrer "></mri-img>`,
    );
    const before = element.getAttributeNames();
    Object.assign(element, { src: ` ${icon()} `, alt: 'Save', width: ' 48px', height: '48' });
    await shows(element, 48);
    expect([element.loading, element.width, element.height]).to.eql(['eager', 48, 48]);
    const inner = picture(element);
    expect(['fetchpriority', 'decoding', 'crossorigin', 'alt'].map((name) => inner.getAttribute(name))).to.eql([
      'high',
      'async',
      'anonymous',
      'Save',
    ]);
    expect((await requests())[0].referer).to.equal('');
    expect(element.getAttributeNames()).to.eql([...before, 'src', 'alt', 'width', 'height']);
  });

  it('keeps properties set before it is defined', async () => {
    const template = Object.assign(document.createElement('template'), { innerHTML: '<mri-img></mri-img>' });
    const element = Object.assign(template.content.firstChild, { src: icon(), width: 32, alt: 'Early' });
    expect(element).not.to.be.instanceOf(MriImg);
    render('').append(element);
    await shows(element, 32);
    expect(picture(element).alt).to.equal('Early');
  });

  it('decodes outside the document, and rejects if the source changes first', async () => {
    const element = Object.assign(new MriImg(), { src: icon() });
    await element.decode();
    expect(element.variant.width).to.equal(16);
    element.src = wide('hold=all');
    const decoding = rejection(element.decode());
    await eventually(async () => expect(await requestedWidths()).to.eql([16, 400]));
    element.src = icon();
    expect((await decoding).message).to.contain('changed');
    await release();
  });

  it('measures again on refresh()', async () => {
    const element = render(`<mri-img src="${icon()}" alt=""></mri-img>`);
    await shows(element, 16);
    await quiet();
    await element.animate({ scale: 3 }, { fill: 'forwards' }).finished;
    element.refresh();
    await shows(element, 48);
  });

  it('does not download again when it is moved', async () => {
    const element = render(`<mri-img src="${icon()}" alt=""></mri-img><p id="a"></p>`);
    await shows(element, 16);
    element.remove();
    await frame();
    $('#a').append(element);
    await quiet();
    expect(await requestedWidths()).to.eql([16]);
    expect(element.events).to.eql(['mri-size', 'mri-variant', 'load']);
  });

  it('loads lazy images for printing, and for loadAll()', async () => {
    const far = (src) => render(`<mri-img src="${src}" alt="" style="margin-top:9000px"></mri-img>`);
    const printed = far(icon());
    dispatchEvent(new Event('beforeprint'));
    await shows(printed, 16);
    const awaited = far(wide());
    await loadAll();
    expect(awaited.variant.width).to.equal(400);
  });

  it('tolerates a second copy of the script, which shares its settings', async () => {
    const copy = await import('../../../dist/browser/mri-img.js?copy');
    copy.configure({ hint: 'largest' });
    const element = record(Object.assign(document.createElement('mri-img'), { src: icon() }));
    await element.decode().finally(() => copy.configure({ hint: undefined }));
    expect(element.variant.width).to.equal(128);
  });

  it('is clean under axe-core in every state, and is not when alt is missing', async () => {
    await new Promise((onload) =>
      document.head.append(
        Object.assign(document.createElement('script'), { src: '/node_modules/axe-core/axe.min.js', onload }),
      ),
    );
    const sources = [icon(), wide('missing=all'), url('25x25.png', 'hold=all')];
    render(
      sources.flatMap((src) => ['Named', ''].map((alt) => `<mri-img src="${src}" alt="${alt}"></mri-img>`)).join(''),
    );
    await until(() => [...document.querySelectorAll('main mri-img')].slice(0, 4).every((each) => each.complete));
    const violations = async () => (await window.axe.run('main')).violations.map(({ id }) => id);
    expect(await violations()).to.eql([]);
    await release();
    await render(`<mri-img src="${icon()}"></mri-img>`).decode();
    expect(await violations()).to.eql(['image-alt']);
  });
});
