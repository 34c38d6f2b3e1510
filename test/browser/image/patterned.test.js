// Pictures here differ by row and column, and have unequal sides and offsets: a flat square hides a wrong axis.
import '../../../dist/browser/mri-img.js';
import {
  affine,
  BaseMultiResolutionImage,
  colorMatrix,
  composite,
  crop,
  cursor,
  drawImage,
  exportPixels,
  getScaledInstance,
  importPixels,
  paintImage,
  setFavicon,
  toRenderable,
  variantCache,
  WritableImage,
} from '../../../dist/browser/mri-img/image.js';
import { eventually, expect, expectClose, rejection, render, rgba, shows } from '../../support/in-page.js';

/** Red tells the column, green the row, and blue which block of 256 it is in. */
const colorAt = (x, y) => [x % 256, y % 256, (x >> 8) * 50 + (y >> 8) * 10 + 100, 255];

function pattern(width, height) {
  const pixels = new ImageData(width, height);
  for (let y = 0; y < height; y++) for (let x = 0; x < width; x++) pixels.data.set(colorAt(x, y), (y * width + x) * 4);
  return pixels;
}

const patterned = (width, height) => new BaseMultiResolutionImage([pattern(width, height)]);
const read = (image, x, y) => [...image.getData({ x, y, width: 1, height: 1 }).toImageData().data];
const boundsOf = ({ x, y, width, height }) => [x, y, width, height];

describe('drawImage, of a pattern', () => {
  it('maps each axis of the source rectangle by the variant’s own ratio on that axis', () => {
    const image = new BaseMultiResolutionImage([pattern(20, 10), pattern(40, 50)]);
    const context = new OffscreenCanvas(40, 40).getContext('2d');
    drawImage(context, image, 3, 2, 6, 4, 5, 9, 12, 20);
    const at = (x, y) => rgba(context.canvas, x, y);
    expect([at(5, 9), at(16, 28)]).to.eql([colorAt(6, 10), colorAt(17, 29)]);
    expect([at(4, 9), at(5, 8), at(17, 28), at(16, 29)].map((color) => color[3])).to.eql([0, 0, 0, 0]);
  });

  it('puts the whole image at its place, at its base size or the size given', () => {
    const image = new BaseMultiResolutionImage([pattern(6, 4), pattern(12, 8)]);
    const context = new OffscreenCanvas(40, 40).getContext('2d');
    drawImage(context, image, 1, 3);
    drawImage(context, image, 10, 20, 12, 8);
    expect([rgba(context.canvas, 6, 6), rgba(context.canvas, 21, 26)]).to.eql([colorAt(5, 3), colorAt(11, 6)]);
  });
});

describe('getScaledInstance, of a pattern', () => {
  it('takes each pixel from its own row and column', async () => {
    const replicated = await getScaledInstance(pattern(9, 20), 3, 4);
    expect([read(replicated, 0, 0), read(replicated, 2, 3)]).to.eql([colorAt(1, 2), colorAt(7, 17)]);
    expect(read(await getScaledInstance(pattern(9, 20), 3, 4, 'smooth'), 1, 2)).to.eql(colorAt(4, 12));
  });

  it('works out either negative side from the ratio', async () => {
    expect(boundsOf(await getScaledInstance(pattern(30, 12), 10, -1))).to.eql([0, 0, 10, 4]);
    expect(boundsOf(await getScaledInstance(pattern(30, 12), -1, 6))).to.eql([0, 0, 15, 6]);
  });
});

describe('packed layouts, of colours', () => {
  const colors = (...argb) => importPixels(argb, argb.length, 1, 'int-argb');

  it('weigh all three channels for grey', () => {
    expect([...exportPixels(colors(0xffff0000, 0xff00ff00, 0xff0000ff), 'grey8')]).to.eql([54, 182, 18]);
  });

  it('give the nearest colour of a palette that lacks the exact one', () => {
    const palette = [0xff000000, 0xffff0000, 0xff00ff00, 0xff0000ff];
    expect([...exportPixels(colors(0xff1010e0, 0xffe02010, 0xff30d000), 'indexed', { palette })]).to.eql([3, 1, 2]);
  });

  it('keep rows and columns apart, from a raster with an offset', () => {
    const raster = new WritableImage(pattern(9, 9)).getData({ x: 2, y: 5, width: 3, height: 2 });
    const data = exportPixels(raster, 'rgb');
    expect([...data.slice(-3)]).to.eql(colorAt(4, 6).slice(0, 3));
    expect(read(importPixels(data, 3, 2, 'rgb'), 1, 1)).to.eql(colorAt(3, 6));
  });
});

describe('renderings, of a pattern', () => {
  const POINTS = [
    [3, 7],
    [300, 9],
    [11, 270],
    [515, 290],
  ];

  it('show each tile’s own part of the source', async () => {
    const rendering = await toRenderable(patterned(530, 300)).createDefaultRendering();
    for (const [x, y] of POINTS) expect(read(rendering, x, y)).to.eql(colorAt(x, y));
  });

  it('apply a colour matrix to every row of every tile', async () => {
    const swapRedAndGreen = [0, 1, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0];
    const rendering = await colorMatrix(patterned(530, 300), swapRedAndGreen).createDefaultRendering();
    for (const [x, y] of POINTS) {
      const [red, green, ...rest] = colorAt(x, y);
      expect(read(rendering, x, y)).to.eql([green, red, ...rest]);
    }
  });

  it('bring a crop’s own corner to the origin', async () => {
    const part = crop(patterned(60, 40), { x: 17, y: 5, width: 20, height: 10 });
    const rendering = await part.createScaledRendering(20, 0);
    expect([read(rendering, 0, 0), read(rendering, 19, 9)]).to.eql([colorAt(17, 5), colorAt(36, 14)]);
  });

  it('composite by the mode given', async () => {
    const above = affine(patterned(40, 30), { e: 10, f: 20 });
    const rendered = (mode) => composite(patterned(50, 40), above, { mode }).createDefaultRendering();
    expect(read(await rendered('source-over'), 35, 27)).to.eql(colorAt(25, 7));
    expect(read(await rendered('destination-over'), 35, 27)).to.eql(colorAt(35, 27));
    expectClose(read(await rendered('lighter'), 35, 27), [60, 34, 200, 255], 1);
  });
});

describe('a writable pattern', () => {
  it('is repainted on an element after setData, at the raster’s place', async () => {
    const image = new WritableImage(new ImageData(9, 6));
    const element = Object.assign(render('<mri-img alt=""></mri-img>'), { image });
    const onScreen = (x, y) => rgba(element.shadowRoot.querySelector('canvas[part=img]'), x, y);
    await shows(element, 9);
    image.setData(new WritableImage(pattern(9, 9)).getData({ x: 4, y: 1, width: 3, height: 2 }));
    await eventually(() => expect([onScreen(6, 2), onScreen(1, 4)]).to.eql([colorAt(6, 2), [0, 0, 0, 0]]));
  });

  it('stops telling a tile observer that has been stopped', () => {
    const image = new WritableImage(pattern(9, 6), { tileWidth: 4, tileHeight: 2 });
    const heard = [];
    const stop = image.observeTiles(({ tileX, tileY }) => heard.push([tileX, tileY]));
    image.getWritableTile(1, 2);
    stop();
    image.releaseWritableTile(1, 2);
    expect(heard).to.eql([[1, 2]]);
  });
});

describe('around an image', () => {
  it('a cursor keeps its hot spot and its fallback', async () => {
    expect(await cursor(patterned(12, 8), { x: 7, y: 3, fallback: 'pointer' })).to.match(/\) 7 3, pointer$/);
  });

  it('a new favicon replaces the page’s, and leaves other links alone', async () => {
    document.head.insertAdjacentHTML('beforeend', '<link rel="shortcut icon" href="data:,old">');
    await setFavicon(patterned(16, 16), [16]);
    const links = [...document.querySelectorAll('link:not([rel=preload])')];
    expect(links.map(({ rel }) => rel)).to.eql(['mri-manifest', 'icon']);
    expect(rgba(await createImageBitmap(await (await fetch(links[1].href)).blob()), 9, 4)).to.eql(colorAt(9, 4));
  });

  it('observers hear of a variant that fails', async () => {
    const error = new Error('No paint.');
    const image = paintImage(12, 8, () => Promise.reject(error));
    const updates = [];
    image.observe((update) => updates.push(update));
    await rejection(image.getResolutionVariant(24, 16).load());
    expect(updates.at(-1)).to.eql({ type: 'error', error, image, x: 0, y: 0, width: 12, height: 8 });
  });

  it('a lower budget evicts at once', async () => {
    const { maxBytes } = variantCache;
    variantCache.flush();
    const variants = [1, 2].map(() => paintImage(10, 5, () => undefined).getResolutionVariant(10, 5));
    for (const variant of variants) await variant.load();
    variantCache.maxBytes = 200;
    const after = [variantCache.bytes, ...variants.map(({ bitmap }) => !!bitmap)];
    variantCache.maxBytes = maxBytes;
    expect(after).to.eql([200, false, true]);
  });
});
