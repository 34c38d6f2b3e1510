import '../../../dist/browser/mri-img.js';
import {
  BaseMultiResolutionImage,
  cursor,
  disabled,
  drawImage,
  greyscale,
  imageSet,
  lightened,
  loadImage,
  paintImage,
  setFavicon,
  tinted,
  variantCache,
} from '../../../dist/browser/mri-img/image.js';
import {
  eventually,
  expect,
  expectClose,
  icon,
  quiet,
  rejection,
  release,
  render,
  requestedWidths,
  rgba,
  shows,
  until,
  url,
  wide,
} from '../../support/in-page.js';

function square(side, color = 'red') {
  const context = new OffscreenCanvas(side, side).getContext('2d');
  context.fillStyle = color;
  context.fillRect(0, 0, side, side);
  return context.canvas;
}

function counted(options) {
  const sizes = [];
  const image = paintImage(
    10,
    10,
    (context, { width, height }) => {
      sizes.push([width, height]);
      context.fillStyle = 'rgb(200,100,50)';
      context.fillRect(0, 0, 10, 10);
    },
    options,
  );
  return Object.assign(image, { sizes });
}

const context = (side = 200) => new OffscreenCanvas(side, side).getContext('2d');
const drawn = (target, image, ...args) =>
  new Promise((resolve) => {
    const options = typeof args.at(-1) === 'object' ? args.pop() : {};
    const repaint = () => drawImage(target, image, ...args, { ...options, repaint }) && resolve();
    repaint();
  });

describe('BaseMultiResolutionImage', () => {
  it('has its base’s size, and a read-only list in the order given', async () => {
    const list = [square(64), square(16), square(32)];
    const image = new BaseMultiResolutionImage(list, 1, { properties: { name: 'a' } });
    expect([image.width, image.height, image.properties.name]).to.eql([16, 16, 'a']);
    expect(await image.getResolutionVariant(20, 20).load()).to.equal(list[0]);
    expect(image.getResolutionVariant(100, 1).width).to.equal(32);
    expect(() => image.getResolutionVariants().pop()).to.throw(TypeError);
  });

  it('refuses an empty list, a null entry, a bad index and a bad size', () => {
    expect(() => new BaseMultiResolutionImage([])).to.throw(RangeError);
    expect(() => new BaseMultiResolutionImage([square(1), null])).to.throw(TypeError, 'Variant 1');
    for (const index of [-1, 1, 0.5])
      expect(() => new BaseMultiResolutionImage([square(1)], index)).to.throw(RangeError);
    for (const side of [0, NaN, Infinity])
      expect(() => new BaseMultiResolutionImage([square(1)]).getResolutionVariant(side, 1)).to.throw(RangeError);
  });

  it('takes a custom chooser', () => {
    const image = new BaseMultiResolutionImage([square(16), square(32)], 0, { chooser: (variants) => variants.at(-1) });
    expect(image.getResolutionVariant(1, 1).width).to.equal(32);
  });
});

describe('loadImage', () => {
  it('gives one image for one URL, unless it has options of its own or has failed', async () => {
    for (const src of [icon(), url('10x10.png', '', 'plain')]) {
      const abort = new AbortController();
      const aborted = rejection(loadImage(src, { signal: abort.signal }));
      const both = Promise.all([loadImage(src), loadImage(new URL(src, location.href))]);
      abort.abort();
      const [first, second] = await both;
      expect([second === first, (await loadImage(src)) === first, (await aborted).name]).to.eql([
        true,
        true,
        'AbortError',
      ]);
      expect(await loadImage(src, { priority: 1 })).to.not.equal(first);
    }
  });

  it('gives an image that draws at once if its file has loaded', async () => {
    const image = await loadImage(url('10x10.png', '', 'plain'));
    expect(drawImage(new OffscreenCanvas(10, 10).getContext('2d'), image, 0, 0)).to.equal(true);
  });

  it('knows the size with no image byte, and fetches only the variant used', async () => {
    const image = await loadImage(icon());
    expect([image.width, image.getResolutionVariants().length, await requestedWidths()]).to.eql([16, 8, []]);
    expect(rgba(await image.getResolutionVariant(40, 40).load())).to.eql([255, 48, 0, 255]);
    expect(await requestedWidths()).to.eql([48]);
  });

  it('draws a vector at the size asked for, and reuses a larger resized copy', async () => {
    const bitmap = await (await loadImage(url('vector.png'))).getResolutionVariant(70, 70).load();
    expect([bitmap.width, ...rgba(bitmap, 69, 69)]).to.eql([70, 0, 255, 0, 255]);
    const photo = await loadImage(url('photo.png'));
    await photo.getResolutionVariant(800, 200).load();
    expect(photo.getResolutionVariant(100, 25).width).to.equal(800);
  });

  it('finds named siblings without downloading them', async () => {
    const image = await loadImage(url('10x10.png', '', 'plain'), { siblings: true });
    expect(image.getResolutionVariants().map(({ width }) => width)).to.eql([10, 20]);
    await image.getResolutionVariant(10, 10).load();
    expect(await requestedWidths()).to.eql([10]);
    expect((await image.getResolutionVariant(11, 11).load()).width).to.equal(20);
  });

  it('rejects for a missing image, and on abort', async () => {
    expect((await rejection(loadImage('/plain/none.png'))).code).to.equal('image-unavailable');
    const abort = new AbortController();
    const loading = (await loadImage(icon('hold=all'))).getResolutionVariant(16, 16).load({ signal: abort.signal });
    abort.abort();
    expect((await rejection(loading)).name).to.equal('AbortError');
    await release();
  });

  it('works in a worker', async () => {
    const worker = new Worker('/test/support/image-worker.js', { type: 'module' });
    worker.postMessage(icon());
    const { data } = await new Promise((resolve, reject) =>
      Object.assign(worker, { onmessage: resolve, onerror: reject }),
    );
    worker.terminate();
    expectClose(data, [77, 77, 77, 255]);
    expect(await requestedWidths()).to.eql([32]);
  });
});

describe('on-demand and derived variants', () => {
  it('are painted at the exact size, rounded up, once', async () => {
    const image = counted();
    image.getResolutionVariants();
    expect(image.sizes).to.eql([]);
    const [bitmap] = await Promise.all([
      image.getResolutionVariant(12.2, 30).load(),
      image.getResolutionVariant(13, 30).load(),
    ]);
    expect(image.sizes).to.eql([[13, 30]]);
    expect(rgba(bitmap, 12, 29)).to.eql([200, 100, 50, 255]);
  });

  it('are mapped only when used', async () => {
    const scales = [];
    const image = (await loadImage(icon())).map((bitmap, { scale }) => (scales.push(scale), bitmap));
    image.getResolutionVariants();
    await image.getResolutionVariant(32, 32).load();
    await image.getResolutionVariant(31, 31).load();
    expect([scales, await requestedWidths()]).to.eql([[2], [32]]);
  });

  for (const [name, mapper, expected] of [
    ['greyscale', greyscale, [118, 118, 118, 255]],
    ['disabled', disabled, [123, 123, 123, 128]],
    ['lightened', lightened, [228, 178, 153, 255]],
    ['tinted', tinted('blue'), [100, 50, 153, 255]],
  ]) {
    it(`can be ${name}`, async () =>
      expectClose(rgba(await counted().map(mapper).getResolutionVariant(4, 4).load()), expected));
  }
});

describe('the cache', () => {
  const { maxBytes } = variantCache;
  beforeEach(() => variantCache.flush());
  afterEach(() => (variantCache.maxBytes = maxBytes));

  it('drops the lowest priority first, then the least recently used', async () => {
    variantCache.maxBytes = 3 * 400;
    const variants = [1, 0.5, 0.5, 0.5].map((priority) => counted({ priority }).getResolutionVariant(10, 10));
    for (const i of [0, 1, 2, 1, 3]) await variants[i].load();
    expect(variants.map(({ bitmap }) => !!bitmap)).to.eql([true, true, false, true]);
    expect(variantCache.bytes).to.equal(1200);
    expect(() => counted({ priority: 2 })).to.throw(RangeError);
  });

  it('gives flushed variants back when they are needed', async () => {
    const image = counted();
    await image.getResolutionVariant(10, 10).load();
    image.flush();
    expect(variantCache.bytes).to.equal(0);
    await image.getResolutionVariant(10, 10).load();
    expect(image.sizes).to.have.length(2);
  });

  it('does not make repaints go round for ever when it is too small', async () => {
    variantCache.maxBytes = 1;
    const [target, a, b] = [context(), counted(), counted()];
    await new Promise((resolve) => {
      const repaint = () =>
        [a, b].map((image) => drawImage(target, image, 0, 0, { repaint })).every(Boolean) && resolve();
      repaint();
    });
    expect([a.sizes.length, b.sizes.length]).to.eql([1, 1]);
  });
});

describe('drawImage', () => {
  it('picks what the JDK picks, in all the recorded drawings', async () => {
    const target = context();
    for (const row of await (await fetch('/test/fixtures/jdk-selection.json')).json()) {
      const list = row.variants.map(([width, height]) => new OffscreenCanvas(width, height));
      const [x, y] = row.deviceScale;
      if (row.hint === 'dpi-fit' && x !== y) continue;
      const [a, b, c, d] = row.transform;
      let picked;
      target.drawImage = (bitmap) => (picked = list.indexOf(bitmap));
      const options = { hint: row.hint, deviceScale: x, transform: { a: a * x, b: b * y, c: c * x, d: d * y } };
      drawImage(
        target,
        new BaseMultiResolutionImage(list, row.baseIndex),
        0,
        0,
        ...row.source,
        0,
        0,
        ...row.destination,
        options,
      );
      expect(picked, JSON.stringify(row)).to.equal(row.picked);
    }
  });

  it('takes the three argument forms, and reads the transform', async () => {
    const [target, image] = [context(), await loadImage(icon())];
    target.scale(2, 2);
    await drawn(target, image, 0, 0);
    await drawn(target, image, 20, 0, 24, 24);
    await drawn(target, image, 8, 0, 8, 8, 0, 50, 32, 32);
    expect([rgba(target.canvas, 4, 4), rgba(target.canvas, 44, 4), rgba(target.canvas, 4, 110)]).to.eql([
      [255, 32, 0, 255],
      [255, 48, 0, 255],
      [0, 128, 255, 255],
    ]);
    expect(await requestedWidths()).to.eql([32, 48, 128]);
    expect(() => drawImage(target, image, 1, 2, 3)).to.throw(TypeError);
  });

  it('draws the best at hand while the wanted variant loads, then asks for one repaint', async () => {
    const [target, image] = [context(), await loadImage(icon('hold=64'))];
    await drawn(target, image, 0, 0);
    let repaints = 0;
    const repaint = () => repaints++;
    for (let i = 0; i < 3; i++) expect(drawImage(target, image, 100, 100, 64, 64, { repaint })).to.equal(false);
    expect(rgba(target.canvas, 105, 105)).to.eql([255, 16, 0, 255]);
    await release();
    await until(() => repaints);
    expect([drawImage(target, image, 100, 100, 64, 64), rgba(target.canvas, 105, 105)[1], repaints]).to.eql([
      true,
      64,
      1,
    ]);
  });

  it('tells observers of the logical image in base coordinates, size first', async () => {
    const image = await loadImage(url('25x25.png'));
    const updates = [];
    image.observe((update) => updates.push(update));
    await drawn(context(), image, 0, 0, 31, 31);
    expect(updates).to.eql(['size', 'pixels'].map((type) => ({ type, image, x: 0, y: 0, width: 25, height: 25 })));
    expect(await requestedWidths()).to.eql([31]);
  });
});

describe('on the element', () => {
  const canvasOf = (element) => element.shadowRoot.querySelector('canvas[part=img]');

  it('shows an image made in code, at the size that it needs', async () => {
    const element = Object.assign(render('<mri-img alt="Painted" width="33"></mri-img>'), { image: counted() });
    await shows(element, 33);
    expect([
      element.naturalWidth,
      rgba(canvasOf(element), 32, 32),
      canvasOf(element).getAttribute('aria-label'),
    ]).to.eql([10, [200, 100, 50, 255], 'Painted']);
    element.width = 50;
    await shows(element, 50);
    await quiet();
    expect(element.image.sizes).to.eql([
      [33, 33],
      [50, 50],
    ]);
    expect(element.events).to.eql(['mri-size', 'mri-variant', 'load', 'mri-variant']);
  });

  it('changes effect with no second load', async () => {
    const element = render(`<mri-img src="${wide()}" alt=""></mri-img>`);
    await shows(element, 400);
    element.effect = ' Tinted(rgb(0, 0, 255), 1) ';
    await eventually(() => expect(rgba(canvasOf(element))).to.eql([0, 0, 255, 255]));
    element.effect = null;
    await until(() => !canvasOf(element));
    expect(element.events).to.eql(['mri-size', 'mri-variant', 'load']);
  });
});

describe('CSS helpers', () => {
  it('write values that the browser accepts, and fetch nothing themselves', async () => {
    const image = await loadImage(icon());
    const value = await imageSet(image, [1, 2]);
    expect(value).to.equal(
      `image-set(url("${location.origin}${icon()}") 1x, url("${location.origin}${url('32x32.png')}") 2x)`,
    );
    expect(CSS.supports('background-image', value)).to.equal(true);
    expect(CSS.supports('cursor', await cursor(counted(), { x: 5, y: 5, fallback: 'pointer' }))).to.equal(true);
    expect(await requestedWidths()).to.eql([]);
  });

  it('set the favicon', async () => {
    await setFavicon(counted(), [16, 32]);
    const links = [...document.querySelectorAll('link[rel=icon]')];
    expect(links.map((link) => link.getAttribute('sizes'))).to.eql(['16x16', '32x32']);
    expect((await createImageBitmap(await (await fetch(links[1].href)).blob())).width).to.equal(32);
  });
});
