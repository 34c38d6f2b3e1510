import '../../../dist/browser/mri-img.js';
import {
  affine,
  colorMatrix,
  composite,
  crop,
  drawImage,
  loadImage,
  paintImage,
  RenderableOperation,
  toRenderable,
} from '../../../dist/browser/mri-img/image.js';
import {
  eventually,
  expect,
  icon,
  rejection,
  render,
  requestedWidths,
  rgba,
  shows,
  wide,
} from '../../support/in-page.js';

const boundsOf = ({ x, y, width, height }) => [x, y, width, height];
const pixel = (rendering, x, y) => rendering.getData({ x, y, width: 1, height: 1 }).getRGB(x, y);
const filled = (side, fillStyle) =>
  paintImage(side, side, (context) => Object.assign(context, { fillStyle }).fillRect(0, 0, side, side));
const SWAP_RED_AND_BLUE = [0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 1, 0];

function fill(color, extra) {
  const tiles = [];
  const operation = {
    bounds: () => ({ x: 0.5, y: 0, width: 600, height: 300.25 }),
    renderTile(tile, _sources, parameters) {
      tiles.push([tile.x, tile.y]);
      tile.setRGB(tile.x, tile.y, parameters.color);
    },
    ...extra,
  };
  return Object.assign(new RenderableOperation(operation, [], { color }), { computed: tiles });
}

describe('renderings', () => {
  it('cover float bounds, at a transform and for an area of interest', async () => {
    const image = fill(0);
    expect(boundsOf(await image.createDefaultRendering())).to.eql([0, 0, 601, 301]);
    const areaOfInterest = { x: 10, y: 10, width: 5, height: 1000 };
    expect(boundsOf(await image.createRendering({ transform: new DOMMatrix().scale(2), areaOfInterest }))).to.eql([
      20, 20, 10, 581,
    ]);
  });

  it('keep the aspect ratio for a side of 0, and refuse two', async () => {
    const image = toRenderable(await loadImage(wide()));
    expect(boundsOf(await image.createScaledRendering(0, 50))).to.eql([0, 0, 200, 50]);
    expect(boundsOf(await image.createScaledRendering(200, 0))).to.eql([0, 0, 200, 50]);
    expect(await rejection(image.createScaledRendering(0, 0))).to.be.instanceOf(RangeError);
  });

  it('compute a tile when it is read, once, unless they are dynamic', async () => {
    for (const isDynamic of [false, true]) {
      const image = fill(0, { isDynamic });
      const rendering = await image.createDefaultRendering();
      expect(image.computed).to.eql([]);
      for (const x of [300, 301]) pixel(rendering, x, 0);
      expect(image.computed).to.eql(Array(isDynamic ? 2 : 1).fill([256, 0]));
    }
  });

  it('report the hints that they observed, and their sources', async () => {
    const hints = { resolution: 'base', interpolation: 'nearest', dither: true };
    const rendering = await colorMatrix(await loadImage(icon()), SWAP_RED_AND_BLUE).createScaledRendering(
      64,
      64,
      hints,
    );
    expect(rendering.observedHints).to.eql({ resolution: 'base', interpolation: 'nearest' });
    expect([rendering.sources.length, pixel(rendering, 31, 0), await requestedWidths()]).to.eql([1, 0xff0010ff, [16]]);
  });
});

describe('operations', () => {
  it('crop a quarter of the width to 200 px from the 800 px variant alone', async () => {
    const rendering = await crop(await loadImage(wide()), {
      x: 300,
      y: 0,
      width: 100,
      height: 100,
    }).createScaledRendering(200, 0);
    expect([boundsOf(rendering), pixel(rendering, 0, 0), await requestedWidths()]).to.eql([
      [0, 0, 200, 200],
      0xff0020ff,
      [800],
    ]);
  });

  it('pass an affine transform down to the source', async () => {
    const rendering = await affine(
      await loadImage(icon()),
      new DOMMatrix().rotate(90).scale(2),
    ).createDefaultRendering();
    expect([boundsOf(rendering), pixel(rendering, -16, 4), pixel(rendering, -16, 28)]).to.eql([
      [-32, 0, 32, 32],
      0xffff2000,
      0xff0020ff,
    ]);
    expect(await requestedWidths()).to.eql([32]);
  });

  it('cut a turned crop to its own shape', async () => {
    const turned = affine(
      crop(filled(100, 'red'), { x: 40, y: 40, width: 20, height: 20 }),
      new DOMMatrix().rotate(45),
    );
    const rendering = await turned.createScaledRendering(40, 40);
    expect([pixel(rendering, 20, 20), pixel(rendering, 2, 2)]).to.eql([0xffff0000, 0]);
  });

  it('compose a badge on an icon, and fetch nothing for a part that is not wanted', async () => {
    const badge = affine(filled(8, 'lime'), { e: 12, f: 12 });
    const image = composite(await loadImage(icon()), badge);
    await image.createRendering({ areaOfInterest: { x: 17, y: 17, width: 3, height: 3 } });
    expect(await requestedWidths()).to.eql([]);
    const rendering = await image.createScaledRendering(40, 40);
    expect([pixel(rendering, 2, 2), pixel(rendering, 26, 26), pixel(rendering, 38, 2)]).to.eql([
      0xffff2000, 0xff00ff00, 0,
    ]);
  });

  it('refuse bad parameters', () => {
    const image = filled(1, 'red');
    expect(() => colorMatrix(image, [1])).to.throw('20');
    expect(() => affine(image, { a: 0 })).to.throw('inverse');
    expect(() => composite(image, image, { mode: 'over' })).to.throw('composite');
    expect(() => crop(image, { x: 0, y: 0, width: -1, height: 1 })).to.throw(RangeError);
  });

  it('apply new parameters to later renderings, their dependants’ too, and not to earlier ones', async () => {
    const source = fill(0xffff0000);
    const dependant = colorMatrix(source, SWAP_RED_AND_BLUE);
    const earlier = await dependant.createDefaultRendering();
    source.setParameters({ color: 0xff00ff00 });
    expect([pixel(earlier, 0, 0), pixel(await dependant.createDefaultRendering(), 0, 0)]).to.eql([
      0xff0000ff, 0xff00ff00,
    ]);
  });
});

describe('a renderable as a multi-resolution image', () => {
  it('shows on an element, and follows its parameters', async () => {
    const over = composite(filled(10, 'red'), filled(10, 'blue'));
    const element = Object.assign(render('<mri-img alt="" width="30"></mri-img>'), {
      image: crop(over, { x: 0, y: 0, width: 5, height: 5 }),
    });
    await shows(element, 30);
    over.setParameters({ opacity: 0 });
    await eventually(() =>
      expect(rgba(element.shadowRoot.querySelector('canvas[part=img]'), 29, 29)).to.eql([255, 0, 0, 255]),
    );
  });

  it('is never cached when dynamic, and still ends its repaints', async () => {
    const image = fill(0, { isDynamic: true, bounds: () => ({ x: 0, y: 0, width: 4, height: 4 }) });
    const context = new OffscreenCanvas(4, 4).getContext('2d');
    for (const count of [1, 2]) {
      await new Promise((resolve) => {
        const repaint = () => drawImage(context, image, 0, 0, { repaint }) && resolve();
        repaint();
      });
      expect(image.computed).to.have.length(count);
    }
  });
});
