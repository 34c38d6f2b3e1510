// Images for the tests that run in the page, made on demand. A test's own query string reaches the variants, which
// gives each test its own request log and lets it ask for faults: ?t=<id>&missing=32&corrupt=48&hold=64. With kept=1 it may be cached.
import { EventEmitter, once } from 'node:events';
import sharp from 'sharp';
import { noise, png, svg } from './files.js';

const image = (width, height, widths, extra) => ({
  width,
  height,
  variants: widths.map((each) => ({
    url: `${each}x${Math.round((each * height) / width)}.png`,
    width: each,
    height: Math.round((each * height) / width),
  })),
  ...extra,
});

const ICON_WIDTHS = [16, 20, 24, 32, 48, 64, 96, 128];
const WIDE_WIDTHS = [100, 200, 300, 400, 600, 800, 1000, 1200, 1600, 2400, 3200];
const images = {
  '16x16.png': image(16, 16, ICON_WIDTHS),
  '25x25.png': image(25, 25, [25, 31, 50]),
  '400x100.png': image(400, 100, WIDE_WIDTHS),
  ...Object.fromEntries(
    [
      [200, 100],
      [600, 300],
      [90, 160],
      [24, 24],
    ].map(([width, height]) => [`${width}x${height}.png`, image(width, height, [width], { resized: true })]),
  ),
  'photo.png': image(400, 100, WIDE_WIDTHS, { resized: true, placeholder: '#336699' }),
  'hashed.png': image(400, 100, [400], { placeholder: '1QcSHQRnh493V4dIh4eXh1h4kJUI' }),
  'vector.png': { width: 16, height: 16, variants: [{ url: '16x16.png', width: 16, height: 16 }, { url: 'any.svg' }] },
};

/** Red on the left and blue on the right. The green channel holds the width. */
async function halves(width, height) {
  const green = width % 256;
  const right = {
    input: await png(Math.floor(width / 2), height, `rgb(0,${green},255)`),
    left: Math.ceil(width / 2),
    top: 0,
  };
  return sharp(await png(width, height, `rgb(255,${green},0)`))
    .composite([right])
    .png()
    .toBuffer();
}

export function fixtureServer() {
  const log = [];
  const gates = new EventEmitter();
  const released = new Set();
  return async (context, next) => {
    const { path, query } = context;
    const name = /^\/(?:fixtures|plain)\/(.*)/.exec(path)?.[1];
    if (name === undefined) return next();
    if (name === 'mri-manifest.json') return (context.body = { version: 1, images });
    if (name === 'log') return (context.body = log.filter(({ t }) => t === query.t));
    if (name === 'release') return (context.body = { released: released.add(query.t) && gates.emit(query.t) });

    const [, baseWidth, baseHeight, scale = 1] = /^(\d+)x(\d+)(?:@(\d)x)?\.png$/.exec(name) ?? [];
    const width = baseWidth * scale;
    const asks = (fault) => query[fault] === 'all' || query[fault]?.split('.').includes(String(width));
    if (context.method === 'GET') log.push({ t: query.t, name, width, referer: context.get('referer') });
    if (asks('hold') && !released.has(query.t)) await once(gates, query.t);
    context.set('cache-control', query.kept ? 'max-age=600' : 'no-store');
    if (name === 'any.svg') return Object.assign(context, { type: 'svg', body: svg(16, '#00ff00') });
    // A plain colour has too few bits a pixel to count as a contentful paint.
    if (name === 'noise.png')
      return Object.assign(context, { type: 'png', body: await noise(500, 400).png().toBuffer() });
    if (!width || scale > 2 || (asks('missing') && !released.has(query.t))) return (context.status = 404);
    Object.assign(context, {
      type: 'png',
      body: asks('corrupt') ? Buffer.from('not an image') : await halves(width, baseHeight * scale),
    });
  };
}
