import '../../../dist/browser/mri-img.js';
import {
  exportPixels,
  getScaledInstance,
  importPixels,
  loadImage,
  Raster,
  WritableImage,
} from '../../../dist/browser/mri-img/image.js';
import {
  eventually,
  expect,
  quiet,
  rejection,
  render,
  requestedWidths,
  rgba,
  shows,
  wide,
} from '../../support/in-page.js';

const blank = (width, height, options) => new WritableImage(new ImageData(width, height), options);
const boundsOf = ({ x, y, width, height }) => [x, y, width, height];
const greys = (image) => [...exportPixels(image, 'grey8')];

describe('a writable image', () => {
  it('reads and writes ARGB in its ImageData', () => {
    const pixels = new ImageData(2, 2);
    const image = new WritableImage(pixels);
    image.setRGB(1, 0, 0x80112233);
    expect([image.getRGB(1, 0), ...pixels.data.slice(4, 8)]).to.eql([0x80112233, 0x11, 0x22, 0x33, 0x80]);
    for (const x of [-1, 2, 0.5]) expect(() => image.getRGB(x, 0)).to.throw(RangeError);
  });

  it('has a tile grid with an offset, live tiles and copied data', () => {
    const image = blank(10, 10, { tileWidth: 4, tileHeight: 4, tileGridXOffset: 1, tileGridYOffset: -1 });
    expect([boundsOf(image.tiles), boundsOf(image.getTile(-1, 0)), boundsOf(image.getTile(1, 1))]).to.eql([
      [-1, 0, 4, 3],
      [0, 0, 1, 3],
      [5, 3, 4, 4],
    ]);
    const [tile, copy] = [image.getTile(1, 1), image.getData({ x: 3, y: 2, width: 5, height: 5 })];
    image.setRGB(6, 4, 0xff0000ff);
    expect([tile.getRGB(6, 4), copy.getRGB(6, 4)]).to.eql([0xff0000ff, 0]);
    const overhanging = new Raster({ x: 6, y: 4, width: 9, height: 1 });
    overhanging.setRGB(14, 4, 0xffffffff);
    image.copyData(overhanging);
    expect([overhanging.getRGB(6, 4), overhanging.getRGB(14, 4)]).to.eql([0xff0000ff, 0xffffffff]);
    expect(() => image.getTile(3, 0)).to.throw(RangeError);
    expect(() => image.getData({ x: 8, y: 8, width: 3, height: 1 })).to.throw(RangeError);
  });

  it('shares pixels with its sub-images, and cuts setData to its bounds', () => {
    const image = blank(4, 2);
    const part = image
      .getSubimage({ x: 1, y: 0, width: 3, height: 2 })
      .getSubimage({ x: 1, y: 1, width: 1, height: 1 });
    part.setData(new ImageData(new Uint8ClampedArray(16).fill(255), 2, 2));
    expect(greys(image)).to.eql([0, 0, 0, 0, 0, 0, 255, 0]);
  });

  it('copies between overlapping parts of itself', () => {
    const image = importPixels([10, 20, 30], 1, 3, 'grey8');
    image.setData(image.getTile(0, 0).child({ x: 0, y: 0, width: 1, height: 2 }, { x: 0, y: 1 }));
    expect(greys(image)).to.eql([10, 10, 20]);
  });

  it('stores premultiplied colours, and reads straight ones', () => {
    const pixels = new ImageData(1, 1);
    const image = new WritableImage(pixels, { premultiplied: true });
    image.setRGB(0, 0, 0x80ff0000);
    expect([[...pixels.data], image.getRGB(0, 0), image.getData().getRGB(0, 0)]).to.eql([
      [128, 0, 0, 128],
      0x80ff0000,
      0x80ff0000,
    ]);
    image.premultiplied = false;
    expect([...pixels.data]).to.eql([255, 0, 0, 128]);
  });

  it('tells observers only of the first writer and the last release', () => {
    const image = blank(8, 8, { tileWidth: 4 });
    const heard = [];
    image.observeTiles(({ tileX, isWritable }) => heard.push([tileX, isWritable]));
    for (const tileX of [1, 1]) image.getWritableTile(tileX, 0);
    image.releaseWritableTile(1, 0);
    expect([heard, image.writableTiles]).to.eql([[[1, true]], [{ tileX: 1, tileY: 0 }]]);
    image.releaseWritableTile(1, 0);
    expect(heard).to.eql([
      [1, true],
      [1, false],
    ]);
    expect(() => image.releaseWritableTile(1, 0)).to.throw(RangeError);
  });

  it('is repainted on an element at the last release', async () => {
    const element = Object.assign(render('<mri-img alt=""></mri-img>'), { image: blank(4, 4) });
    const onScreen = () => rgba(element.shadowRoot.querySelector('canvas[part=img]'));
    await shows(element, 4);
    element.image.getWritableTile(0, 0).setRGB(0, 0, 0xff00ff00);
    await quiet();
    expect(onScreen()).to.eql([0, 0, 0, 0]);
    element.image.releaseWritableTile(0, 0);
    await eventually(() => expect(onScreen()).to.eql([0, 255, 0, 255]));
    element.image.setRGB(0, 0, 0xff0000ff);
    await eventually(() => expect(onScreen()).to.eql([0, 0, 255, 255]));
    expect(element.events.filter((type) => type === 'load')).to.have.length(1);
  });
});

describe('packed layouts', () => {
  for (const [layout, data, argb, palette] of [
    ['rgb', [1, 2, 3], 0xff010203],
    ['bgr', [1, 2, 3], 0xff030201],
    ['argb', [200, 1, 2, 3], 0xc8010203],
    ['abgr', [200, 1, 2, 3], 0xc8030201],
    ['abgr-premultiplied', [128, 0, 0, 128], 0x80ff0000],
    ['int-rgb', [0x010203], 0xff010203],
    ['int-bgr', [0x010203], 0xff030201],
    ['int-argb', [0xc8010203], 0xc8010203],
    ['grey8', [7], 0xff070707],
    ['grey16', [0x0707], 0xff070707],
    ['565', [0b11111_100000_00000], 0xffff8200],
    ['555', [0b00000_10000_11111], 0xff0084ff],
    ['indexed', [1], 0x80123456, [0, 0x80123456]],
    ['binary', [0x80], 0xffffffff],
  ]) {
    it(`${layout} reads and writes`, () => {
      const image = importPixels(data, 1, 1, layout, { palette });
      expect(image.getRGB(0, 0)).to.equal(argb);
      expect([...exportPixels(image, layout, { palette })]).to.eql(data);
    });
  }

  it('starts each binary row on a new byte', () => {
    const data = [0b10000000, 0b10000000, 0b01000000, 0];
    const image = importPixels(data, 9, 2, 'binary');
    expect([image.getRGB(8, 0), image.getRGB(1, 1), image.getRGB(0, 1)]).to.eql([0xffffffff, 0xffffffff, 0xff000000]);
    expect([...exportPixels(image, 'binary')]).to.eql(data);
  });

  it('refuses a wrong length, layout or palette', () => {
    expect(() => importPixels([1, 2], 1, 1, 'rgb')).to.throw('takes 3');
    expect(() => importPixels([1], 1, 1, 'cmyk')).to.throw('not a layout');
    expect(() => importPixels([1], 1, 1, 'indexed')).to.throw('palette');
  });
});

describe('getScaledInstance', () => {
  const ramp = () => importPixels([0, 90, 180], 3, 1, 'grey8');

  it('replicates, or averages areas', async () => {
    for (const method of ['replicate', 'fast'])
      expect(greys(await getScaledInstance(ramp(), 2, 1, method))).to.eql([0, 180]);
    for (const method of ['area-averaging', 'smooth'])
      expect(greys(await getScaledInstance(ramp(), 2, 1, method))).to.eql([30, 150]);
    expect(greys(await getScaledInstance(ramp(), 6, 1))).to.eql([0, 0, 90, 90, 180, 180]);
  });

  it('does not let a transparent pixel’s colour bleed', async () => {
    const image = importPixels([0xffff0000, 0x0000ff00], 2, 1, 'int-argb');
    expect((await getScaledInstance(image, 1, 1, 'smooth')).getRGB(0, 0)).to.equal(0x80ff0000);
  });

  it('keeps the aspect ratio for a negative side, from the one variant needed, and refuses zero', async () => {
    const image = await loadImage(wide());
    expect(boundsOf(await getScaledInstance(image, -1, 45))).to.eql([0, 0, 180, 45]);
    expect(await requestedWidths()).to.eql([200]);
    expect(boundsOf(await getScaledInstance(ramp(), -1, -1))).to.eql([0, 0, 3, 1]);
    expect(await rejection(getScaledInstance(image, 0, 1))).to.be.instanceOf(RangeError);
  });
});
