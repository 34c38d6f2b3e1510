// `imageHandler()` beside ipx and a static file server.
import { Agent } from 'node:http';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { startIpx } from '../test/support/app-sites.js';
import { ROOT, tempFolder, writeFiles } from '../test/support/files.js';
import { ask, AVIF } from '../test/support/handler.js';
import { start } from '../test/support/run.js';
import { until } from '../test/support/until.js';
import { PHOTOGRAPHS } from './pictures.mjs';
import { median, printTable, RUNS } from './report.mjs';

const sharp = createRequire(ROOT)('sharp');
const photo = (i, ...size) =>
  sharp(PHOTOGRAPHS[i].path)
    .resize(...size)
    .jpeg({ quality: 90 })
    .toBuffer();

async function startServer(kind, source) {
  const run = start(process.execPath, [join(import.meta.dirname, 'handler-job.mjs'), kind, source, tempFolder()]);
  return { port: Number((await until(() => /port (\d+)/.exec(run.stdout)))[1]), stop: run.stop };
}

async function timed(work) {
  const started = performance.now();
  return [await work(), performance.now() - started];
}

async function firstVisitors() {
  const names = [1, 3, 5, 7, 9];
  const source = await writeFiles(Object.fromEntries(names.map((i) => [`${i}.jpg`, photo(i, 2000)])));
  const contenders = {
    'mri-img': [await startServer('handler', source), (i) => `/${i}.jpg?mri=800x1`],
    ipx: [await startIpx(source), (i) => `/w_800&f_avif/${i}.jpg`],
  };
  const rows = [];
  for (const [name, [{ port, stop }, pathOf]] of Object.entries(contenders)) {
    const visits = [];
    for (const i of names) visits.push(await timed(() => Promise.all([1, 2, 3, 4].map(() => ask(port, pathOf(i))))));
    rows.push({
      '': name,
      'Median wait, ms': Math.round(median(visits.map(([, ms]) => ms))),
      'Median KB': median(visits.map(([[{ body }]]) => body.length)) / 1000,
    });
    await stop();
  }
  printTable('Four visitors at once, for a new 800 px AVIF of a 2,000 px photo', rows);
}

async function requestsASecond(port, path) {
  const agent = new Agent({ keepAlive: true });
  const end = performance.now() + 2000;
  let count = 0;
  await Promise.all(
    Array.from({ length: 16 }, async () => {
      while (performance.now() < end) {
        const { status } = await ask(port, path, AVIF, { agent });
        count += status === 200 ? 1 : NaN;
      }
    }),
  );
  agent.destroy();
  return count / 2;
}

async function cachedVariant() {
  const ours = await startServer('handler', await writeFiles({ 'a.jpg': photo(1, 2000) }));
  const { body } = await ask(ours.port, '/a.jpg?mri=800x1');
  const plain = await startServer('send', await writeFiles({ 'a.avif': body }));
  const rates = [[], []];
  for (let round = 0; round < Math.min(RUNS, 3); round++) {
    rates[0].push(await requestsASecond(ours.port, '/a.jpg?mri=800x1'));
    rates[1].push(await requestsASecond(plain.port, '/a.avif'));
  }
  await Promise.all([ours.stop(), plain.stop()]);
  const [mine, other] = rates.map(median);
  printTable('Requests a second for a cached variant', [
    { 'mri-img': mine, send: other, Ratio: (mine / other).toFixed(2) },
  ]);
}

async function crowd() {
  const photos = await Promise.all([1, 3, 5, 7].map((i) => photo(i, 4000, 3000)));
  const files = Array.from({ length: 201 }, (_, i) => [
    `${i}.jpg`,
    Buffer.concat([photos[i % 4], Buffer.from(`${i}`)]),
  ]);
  const { port, stop } = await startServer('handler', await writeFiles(Object.fromEntries(files)));
  await ask(port, '/200.jpg?mri=800x1');
  let answers;
  const asking = timed(() =>
    Promise.all(Array.from({ length: 200 }, (_, i) => ask(port, `/${i}.jpg?mri=${i % 10 ? 800 : 4000}x1`))),
  ).then((all) => (answers = all));
  const waits = [];
  while (!answers) {
    waits.push((await timed(() => ask(port, '/200.jpg?mri=800x1')))[1]);
    await Promise.race([asking, new Promise((resolve) => setTimeout(resolve, 100))]);
  }
  const withStatus = (wanted) => answers[0].filter(({ status }) => status === wanted).length;
  printTable('200 uploads of 12 megapixels at once, one in ten at full size', [
    {
      Served: withStatus(200),
      503: withStatus(503),
      Seconds: Math.round(answers[1] / 1000),
      'Peak MB': Math.round((await ask(port, '/memory')).body / 1e6),
      'A cached variant meanwhile, median and worst ms': `${Math.round(median(waits))}, ${Math.round(Math.max(...waits))}`,
    },
  ]);
  await stop();
}

export default async function handler() {
  await firstVisitors();
  await cachedVariant();
  await crowd();
}
