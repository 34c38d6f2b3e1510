import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder, writeFiles } from '../test/support/files.js';
import { iconSet } from './icon-set.mjs';
import { median, printTable, RUNS } from './report.mjs';
import { PHOTOS } from './site.mjs';

const COUNT = 6;

const run = (job, source, out = tempFolder()) => ({
  out,
  ...JSON.parse(execFileSync(process.execPath, [join(import.meta.dirname, 'build-job.mjs'), job, source, out])),
});

/** The installed photographs, repeated with a few bytes added so that each counts as new. */
function photos(count) {
  const names = readdirSync(PHOTOS).filter((name) => name.endsWith('.jpg'));
  return writeFiles(
    Object.fromEntries(
      Array.from({ length: count }, (_, i) => [
        `${i}.jpg`,
        Buffer.concat([readFileSync(join(PHOTOS, names[i % names.length])), Buffer.from(String(i))]),
      ]),
    ),
  );
}

export default async function build() {
  const [few, icons] = [await photos(COUNT), iconSet(10_000, ['32'])];
  const rounds = Array.from({ length: Math.min(RUNS, 3) }, () => {
    const cold = run('ours', few);
    const round = {
      cold,
      again: run('ours', few, cold.out),
      eleventy: run('eleventy', few),
      icons: run('ours', icons),
      copy: run('copy', icons),
    };
    for (const { out } of Object.values(round)) rmSync(out, { recursive: true, force: true });
    return round;
  });
  const of = (name, field = 'seconds') => median(rounds.map((round) => round[name][field]));
  const row = (label, ours, other, against) => ({
    '': label,
    'mri-img': ours.toFixed(2),
    Against: `${other.toFixed(2)} (${against})`,
    Ratio: (ours / other).toFixed(3),
  });
  printTable('Build', [
    row(`${COUNT} photos, cold, s`, of('cold'), of('eleventy'), 'eleventy-img'),
    row('Their variants, MB', of('cold', 'bytes') / 1e6, of('eleventy', 'bytes') / 1e6, 'eleventy-img'),
    row('Rebuild with no change, s', of('again'), of('cold'), 'cold'),
    row('10,000 icons, s', of('icons'), of('copy'), 'read, hash and copy'),
    row(
      `Peak memory for ${COUNT * 4} photos, MB`,
      run('ours', await photos(COUNT * 4)).memory,
      of('cold', 'memory'),
      `${COUNT} photos`,
    ),
  ]);
}
