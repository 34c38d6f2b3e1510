import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { mapInParallel } from '../dist/src/node/build/in-parallel.js';
import { assertInstalled, PHOTOGRAPHS, SCREENSHOTS } from './pictures.mjs';
import { printTable } from './report.mjs';

const judgeAll = (pictures, kind) =>
  mapInParallel(pictures, async ({ name, path }) => {
    const job = join(import.meta.dirname, 'quality-job.mjs');
    const { stdout } = await promisify(execFile)(process.execPath, [job, path, kind]);
    if (process.env.VERBOSE) console.error(name, stdout.trim());
    return { name, ...JSON.parse(stdout) };
  });

function row(label, results, width) {
  const picks = results.flatMap((each) => each.picks).filter((pick) => !width || pick.width === width);
  const sum = (field) => picks.reduce((total, pick) => total + pick[field], 0);
  const [lowest] = results
    .flatMap(({ name, all }) => all.map((variant) => ({ name, ...variant })))
    .sort((a, b) => a.score - b.score);
  return {
    '': label,
    KB: Math.round(sum('bytes') / 1000),
    'Mean score': (sum('score') / picks.length).toFixed(1),
    'Against WebP of that score': sum('sameScore') ? (sum('bytes') / sum('sameScore')).toFixed(2) : '',
    'Against WebP 80, or lossless': (sum('bytes') / sum('usual')).toFixed(2),
    'Lowest of any variant': width
      ? ''
      : `${lowest.score.toFixed(1)} (${lowest.name}, ${lowest.width} px, ${lowest.format})`,
  };
}

const halves = (name, results) => [
  row(
    `${name}, tuned on`,
    results.filter((_, i) => i % 2 === 0),
  ),
  row(
    `${name}, the others`,
    results.filter((_, i) => i % 2 === 1),
  ),
  row(`${name}, all`, results),
];

export default async function quality() {
  assertInstalled();
  const screenshots = await judgeAll(SCREENSHOTS, 'screenshot');
  const photos = await judgeAll(PHOTOGRAPHS, 'photo');
  printTable('Bytes and SSIMULACRA 2', [
    ...halves('Photographs', photos),
    ...[400, 800, 1600].map((width) => row(`Photographs at ${width} px`, photos, width)),
    ...halves('Screenshots and drawings', screenshots),
  ]);
}
