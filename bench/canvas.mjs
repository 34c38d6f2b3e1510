import { ICONS, writeFiles } from '../test/support/files.js';
import { TAGS } from '../test/support/site.js';
import { launchChromium, serve } from './network.mjs';
import { median, printTable, RUNS } from './report.mjs';
import { builtSite, page } from './site.mjs';

export default async function canvas() {
  const { root } = await builtSite(ICONS);
  await writeFiles({ 'index.html': page(TAGS({ worker: '' }), '<canvas width="1024" height="768"></canvas>') }, root);
  const [browser, server] = [await launchChromium(), await serve(root)];
  const tab = await browser.newTab();
  await tab.goto(server.origin + '/');
  const times = await tab.evaluate(async (runs) => {
    const { drawImage, loadImage } = await import('/mri-img/image.js');
    const image = await loadImage('/img/color/btc.png');
    const bitmap = await image.getResolutionVariant(64, 64).load();
    const context = document.querySelector('canvas').getContext('2d');
    context.scale(2, 2);
    const options = { transform: context.getTransform() };
    const ways = {
      'ctx.drawImage': (x, y) => context.drawImage(bitmap, x, y, 32, 32),
      drawImage: (x, y) => drawImage(context, image, x, y, 32, 32),
      'drawImage, transform given': (x, y) => drawImage(context, image, x, y, 32, 32, options),
    };
    const results = Object.keys(ways).map((name) => ({ name, calls: [], drawn: [] }));
    const COUNT = 2000;
    for (let round = 0; round < runs * 5; round++) {
      for (const { name, calls, drawn } of results) {
        const start = performance.now();
        for (let i = 0; i < COUNT; i++) ways[name]((i * 7) % 480, (i * 13) % 350);
        calls.push(((performance.now() - start) * 1000) / COUNT);
        // A canvas only records calls until something needs its pixels.
        context.getImageData(0, 0, 1, 1);
        drawn.push(((performance.now() - start) * 1000) / COUNT);
        await new Promise(requestAnimationFrame);
      }
    }
    return results;
  }, RUNS);
  await browser.close();
  server.close();
  const cell = (result, field) =>
    `${median(result[field]).toFixed(2)} µs (${(median(result[field]) / median(times[0][field])).toFixed(2)})`;
  printTable(
    'Drawing a loaded 64 px icon',
    times.map((result) => ({
      '': result.name,
      'Pixels drawn': cell(result, 'drawn'),
      'Call alone': cell(result, 'calls'),
    })),
  );
}
