import '../../../dist/browser/mri-img.js';
import {
  BaseMultiResolutionImage,
  colorMatrix,
  composite,
  crop,
  drawImage,
  exportPixels,
  getScaledInstance,
  imageSet,
  importPixels,
  loadImage,
  MultiResolutionImage,
  paintImage,
  Raster,
  RenderableImage,
  RenderableOperation,
  RenderedImage,
  Rendering,
  toRenderable,
  variantCache,
  WritableImage,
} from '../../../dist/browser/mri-img/image.js';
import { eventually, expect, frame, rejection, render, rgba, shows, until, url } from '../../support/in-page.js';

const [RED, GREEN, BLUE] = [0xffff0000, 0xff00ff00, 0xff0000ff];
const canvasOf = (side = 4) => new OffscreenCanvas(side, side).getContext('2d');
const filled = (side, argb, options) => {
  const image = new WritableImage(new ImageData(side, side), options);
  image.setRGB(0, 0, side, side, Array(side * side).fill(argb));
  return image;
};
const withRed = (red) => [0, 0, 0, 0, red / 255, 0, 1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0];

/** What one call draws at the top left, and what it returns. */
function drawn(image, options) {
  const context = canvasOf();
  return [drawImage(context, image, 0, 0, options), ...rgba(context.canvas)];
}

const onElement = (element) => rgba(element.shadowRoot.querySelector('[part=img]'));

/** Mocha would count an error that is reported to the page as the test's own. */
async function errorsOf(work) {
  const [errors, original] = [[], window.reportError];
  window.reportError = ({ message }) => errors.push(message);
  await work(errors).finally(() => (window.reportError = original));
  return errors;
}

describe('pixels in memory', () => {
  it('are drawn in each of 30 frames: written, derived, or under changing parameters', async () => {
    const image = filled(4, BLUE);
    const derived = image.toMultiResolutionImage().map((bitmap) => bitmap);
    const chain = colorMatrix(
      composite(
        filled(4, BLUE),
        paintImage(1, 1, () => undefined),
      ),
      withRed(0),
    );
    for (let red = 1; red <= 30; red++) {
      image.setRGB(0, 0, BLUE + (red << 16));
      chain.setParameters({ matrix: withRed(red) });
      for (const each of [image, derived, chain]) expect(drawn(each)).to.deep.equal([true, red, 0, 255, 255]);
      await frame();
    }
  });

  it('are never stale, however they were written', () => {
    const pixels = new ImageData(4, 4);
    const image = new WritableImage(pixels);
    const views = [
      image,
      image.getSubimage({ x: 0, y: 0, width: 2, height: 2 }),
      image.getTile(0, 0),
      crop(image, image),
      new BaseMultiResolutionImage([image]),
    ];
    const writes = [
      () => image.getTile(0, 0).setRGB(0, 0, 0xff010000),
      () => (pixels.data[0] = 2),
      () => (image.getWritableTile(0, 0).row(0)[0] = 3),
    ];
    for (const view of views) drawn(view);
    writes.forEach((write, i) => {
      write();
      for (const view of views) expect(drawn(view)).to.deep.equal([true, i + 1, 0, 0, 255]);
    });
  });

  it('reach an element on refresh() where the write was not announced', async () => {
    const image = filled(4, RED);
    const element = Object.assign(render('<mri-img alt=""></mri-img>'), { image });
    await element.decode();
    image.getTile(0, 0).setRGB(0, 0, GREEN);
    element.refresh();
    await eventually(() => expect(onElement(element)).to.deep.equal([0, 255, 0, 255]));
  });
});

describe('an image that changes faster than it can be made', () => {
  function slowly() {
    const image = filled(4, BLUE);
    return [image, image.toMultiResolutionImage().map(async (bitmap) => (await frame(), await frame(), bitmap))];
  }

  it('shows its latest finished frame, on a canvas and on an element', async () => {
    const [image, slow] = slowly();
    const element = Object.assign(render('<mri-img alt=""></mri-img>'), { image: slow });
    const [onCanvas, shown] = [new Set(), new Set()];
    for (let red = 1; red < 250 && Math.min(onCanvas.size, shown.size) < 4; red++) {
      image.setRGB(0, 0, BLUE + (red << 16));
      onCanvas.add(drawn(slow)[1]);
      if (element.variant) shown.add(onElement(element)[0]);
      await frame();
    }
    expect(Math.min(onCanvas.size, shown.size)).to.equal(4);
  });

  it('is repainted once a frame at most, where the repaint or an observer writes to it', async () => {
    const image = filled(4, BLUE);
    const late = image.toMultiResolutionImage().map(async (bitmap) => bitmap);
    const other = filled(4, BLUE);
    const counts = { repaints: 0, changes: 0, frames: 0 };
    const repaint = () => {
      image.setRGB(0, 0, ++counts.repaints);
      if (counts.repaints < 10) drawn(late, { repaint });
    };
    other
      .toMultiResolutionImage()
      .observe(({ type }) => type === 'changed' && ++counts.changes < 10 && other.setRGB(0, 0, RED));
    repaint();
    other.setRGB(0, 0, RED);
    while (counts.repaints < 10 && counts.changes < 10) counts.frames += !!(await frame());
    expect(counts.frames).to.be.at.least(4);
    await until(() => counts.repaints === 10 && counts.changes === 10);
  });
});

describe('observers', () => {
  it('that throw are reported, and cost the repaint and the others nothing', async () => {
    const image = paintImage(4, 4, async (context) => context.fillRect(0, 0, 4, 4));
    const chain = colorMatrix(image, withRed(0));
    const heard = [];
    const fail = ({ type }) => type !== 'size' && expect.fail(type);
    const errors = await errorsOf(async () => {
      image.observe(fail);
      image.observe(({ type }) => heard.push(type));
      await new Promise((repaint) => drawn(image, { repaint }));
      chain.toMultiResolutionImage().observe(fail);
      chain.setParameters({ matrix: withRed(1) });
    });
    expect([errors, heard]).to.deep.equal([
      ['pixels', 'changed'],
      ['size', 'pixels'],
    ]);
  });
});

describe('the types', () => {
  it('go wherever an image is taken', async () => {
    const image = filled(4, RED, { properties: { name: 'red' } });
    const rendering = await toRenderable(image).createDefaultRendering();
    const pixels = image.getData().toImageData();
    const all = [
      image,
      image.getData(),
      rendering,
      crop(image, image),
      image.toMultiResolutionImage(),
      pixels,
      await createImageBitmap(pixels),
    ];
    for (const each of all) {
      const target = filled(4, BLUE);
      target.setData(each);
      for (const taken of [
        each,
        new BaseMultiResolutionImage([each]),
        crop(each, image),
        await getScaledInstance(each, 8, -1),
        target,
      ]) {
        expect(drawn(taken)).to.deep.equal([true, 255, 0, 0, 255]);
      }
      expect(exportPixels(each, 'int-argb')[0]).to.equal(RED);
      expect(await imageSet(each)).to.match(/^image-set/);
    }
    const element = render('<mri-img alt=""></mri-img>');
    for (const each of [image.getData(), rendering]) {
      await Object.assign(element, { image: each }).decode();
      expect(onElement(element)).to.deep.equal([255, 0, 0, 255]);
    }
    expect(new BaseMultiResolutionImage([filled(2, BLUE), image], 1).properties).to.deep.equal({ name: 'red' });
    expect(() =>
      exportPixels(
        paintImage(1, 1, async () => undefined),
        'rgb',
      ),
    ).to.throw(TypeError, /not at hand/);
  });

  it('keep a rendering’s place in a chain', async () => {
    const part = await crop(filled(4, RED), { x: 2, y: 1, width: 2, height: 2 }).createDefaultRendering();
    const whole = await composite(filled(4, BLUE), part).createDefaultRendering();
    expect([...whole.getData().getRGB(0, 1, 4, 1)]).to.deep.equal([BLUE, BLUE, RED, RED]);
  });

  it('can be extended', async () => {
    const paint = (tile, argb) =>
      tile.setRGB(tile.x, tile.y, tile.width, tile.height, Array(tile.width * tile.height).fill(argb));
    class Flat extends MultiResolutionImage {
      color = RED;
      #variants = [this.createVariant(this, () => filled(4, this.color).getData().toImageData())];
      getResolutionVariants = () => this.#variants;
      turn = (color) => ((this.color = color), this.notifyChanged());
    }
    class Tiles extends RenderedImage {
      color = RED;
      getTile(x, y) {
        const tile = new Raster(this.tileRect(x, y));
        paint(tile, this.color);
        return tile;
      }
      turn = (color) => (this.color = color);
    }
    class Field extends RenderableImage {
      color = RED;
      bounds = { x: 0, y: 0, width: 4, height: 4 };
      render = (_context, pixels) => new Rendering(pixels, { paint: (tile) => paint(tile, this.color) });
      turn = (color) => ((this.color = color), this.notifyChanged());
    }
    for (const image of [
      new Flat({ width: 4, height: 4 }),
      new Tiles({ x: 0, y: 0, width: 4, height: 4 }, { tileWidth: 2 }),
      new Field(),
    ]) {
      const chain = crop(image, { x: 0, y: 0, width: 2, height: 2 });
      expect([drawn(image), drawn(chain)]).to.deep.equal(Array(2).fill([true, 255, 0, 0, 255]));
      image.turn(GREEN);
      expect([drawn(image), drawn(chain)]).to.deep.equal(Array(2).fill([true, 0, 255, 0, 255]));
    }
  });

  it('give an element a new box when a crop changes', async () => {
    const image = crop(filled(100, RED), { x: 0, y: 0, width: 100, height: 100 });
    const element = Object.assign(render('<mri-img alt=""></mri-img>'), { image });
    await shows(element, 100);
    image.setParameters({ width: 0 });
    image.setParameters({ width: 25 });
    await shows(element, 25);
    expect([element.offsetWidth, element.offsetHeight, element.naturalWidth]).to.deep.equal([25, 100, 25]);
    expect(element.events.filter((type) => type === 'load')).to.have.length(1);
  });
});

describe('what Java has', () => {
  it('reads and writes rectangles with an offset and a scan size, and nothing where one does not fit', () => {
    const image = filled(4, 0);
    image.setRGB(1, 2, 2, 2, [9, RED, GREEN, 9, BLUE | 0, 0x80102030], 1, 3);
    expect([...image.getRGB(1, 2, 2, 2, null, 0, 2)]).to.deep.equal([RED, GREEN, BLUE, 0x80102030]);
    expect(image.getRGB(1, 2, 1, 2, [7, 7, 7, 7], 3, -2)).to.deep.equal([7, BLUE, 7, RED]);
    expect(() => image.getRGB(3, 3, 2, 1)).to.throw(RangeError);
    expect(() => image.setRGB(0, 0, 2, 2, [RED, RED, RED])).to.throw(RangeError, /the array has 3/);
    expect(() => image.setRGB(0, 0, 2, 2)).to.throw(TypeError);
    expect(image.getRGB(0, 0)).to.equal(0);
  });

  it('draws on a writable image through a 2D context, in order with other writes', async () => {
    const pixels = new ImageData(4, 4);
    const image = new WritableImage(pixels);
    const changes = [];
    image.setRGB(3, 3, 0x03102030);
    await null;
    image.toMultiResolutionImage().observe(({ type, x, width }) => type === 'changed' && changes.push([x, width]));
    const graphics = image.getSubimage({ x: 1, y: 0, width: 3, height: 4 }).createGraphics();
    graphics.fillStyle = 'red';
    graphics.fillRect(0, 0, 2, 1);
    image.setRGB(2, 0, GREEN);
    drawImage(graphics, filled(1, BLUE), 2, 0);
    expect([...image.getRGB(0, 0, 4, 1)]).to.deep.equal([0, RED, GREEN, BLUE]);
    graphics.clearRect(0, 0, 1, 1);
    graphics.dispose();
    expect([pixels.data[7], image.getRGB(3, 3)]).to.deep.equal([0, 0x03102030]);
    await eventually(() => expect(changes).to.deep.equal([[1, 3]]));
    graphics.fillRect(0, 1, 1, 1);
    await eventually(() => expect(pixels.data[20]).to.equal(255));
  });

  it('exports green as white and magenta as black in one bit', () => {
    expect([...exportPixels(importPixels([GREEN, 0xffff00ff], 2, 1, 'int-argb'), 'binary')]).to.deep.equal([
      0b10000000,
    ]);
  });

  it('looks for no sibling of a sibling', async () => {
    const asked = [];
    const original = window.fetch;
    window.fetch = (address, init) => (asked.push(String(address)), original(address, init));
    await loadImage(url('10x10@2x.png', '', 'plain'), { siblings: true }).finally(() => (window.fetch = original));
    expect(asked.filter((address) => address.includes('@'))).to.deep.equal([]);
  });

  it('draws the base where a sibling is corrupt', async () => {
    const image = await loadImage(url('10x10.png', 'corrupt=20', 'plain'), { siblings: true });
    const context = canvasOf(20);
    await until(() => drawImage(context, image, 0, 0, 20, 20));
    expect(rgba(context.canvas)).to.deep.equal([255, 10, 0, 255]);
  });
});

describe('a tile that is made asynchronously', () => {
  const bounds = { x: 0, y: 0, width: 2048, height: 1024 };

  /** Each tile is opaque at its top left pixel, once it has been let go. */
  function gated() {
    const started = [];
    const operation = {
      bounds: () => bounds,
      async renderTile(tile, _sources, _parameters, { signal }) {
        await new Promise((finish) => started.push({ x: tile.x, y: tile.y, signal, finish }));
        tile.setRGB(tile.x, tile.y, BLUE);
      },
    };
    return { image: new RenderableOperation(operation, [], {}), started };
  }

  afterEach(() => (variantCache.maxBytes = 64 * 1024 * 1024));

  it('is waited for by the operations above it, even with no room in the cache', async () => {
    const { image, started } = gated();
    variantCache.maxBytes = 0;
    const rendering = await colorMatrix(composite(image, image), withRed(9)).createDefaultRendering();
    expect(() => rendering.getTile(1, 0)).to.throw(/Await loadTile/);
    const loading = rendering.loadData({ x: 256, y: 0, width: 1, height: 1 });
    for (const i of [0, 1]) (await until(() => started[i])).finish();
    expect((await loading).getRGB(256, 0)).to.equal(0xff0900ff);
    expect(started).to.have.length(2);
  });

  it('is aborted when the last who waits for it has left', async () => {
    const { image, started } = gated();
    const rendering = await crop(image, bounds).createDefaultRendering();
    const aborts = [new AbortController(), new AbortController()];
    const loads = aborts.map(({ signal }) => rejection(rendering.loadTile(0, 0, { signal })));
    aborts[0].abort();
    expect((await loads[0]).name).to.equal('AbortError');
    await frame();
    expect(started.map(({ signal }) => signal.aborted)).to.deep.equal([false]);
    aborts[1].abort();
    await eventually(() => expect(started[0].signal.aborted).to.equal(true));
  });

  it('is aborted with the request for its rendering', async () => {
    const { image, started } = gated();
    const abort = new AbortController();
    void (await image.createRendering({ signal: abort.signal })).loadTile(0, 0);
    abort.abort();
    expect(started[0].signal.aborted).to.equal(true);
  });

  it('is made only where drawImage needs it, and given up when the next drawing has moved on', async () => {
    const { image, started } = gated();
    const context = canvasOf(200);
    const results = [];
    const draw = (x) => results.push(drawImage(context, image, -x, -256, { repaint: () => draw(x) }));
    draw(512);
    draw(1024);
    await eventually(() =>
      expect(started.map(({ x, y, signal }) => [x, y, signal.aborted])).to.deep.equal([
        [512, 256, true],
        [1024, 256, false],
      ]),
    );
    started[1].finish();
    await eventually(() => expect(results).to.deep.equal([false, false, true]));
    expect(rgba(context.canvas)).to.deep.equal([0, 0, 255, 255]);
  });

  it('counts towards the cache, and is evicted and made again', async () => {
    variantCache.flush();
    variantCache.maxBytes = 2 * 256 * 256 * 4;
    let made = 0;
    const rendering = new Rendering(bounds, { paint: () => made++ });
    for (const x of [0, 1, 0, 2, 0, 1]) rendering.getTile(x, 0);
    expect([made, variantCache.bytes]).to.deep.equal([4, variantCache.maxBytes]);
  });
});
