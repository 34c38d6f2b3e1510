// One timed piece of build work in a process of its own: node build-job.mjs <job> <source> <out>
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSteps } from '../dist/src/node/encode/build-steps.js';
import { ladder } from '../dist/src/core/selection/ladder.js';
import { peakMemory } from './peak-memory.mjs';

const [job, source, out] = process.argv.slice(2);
const files = (folder) =>
  readdirSync(folder, { recursive: true }).filter((path) => /\.(png|jpg|webp|jpeg|avif)$/.test(path));

/** Each loads its libraries, and returns the work. */
const JOBS = {
  async ours() {
    const { build } = await import('../dist/src/node/build/index.js');
    return () => build({ source, out, cache: out + '-cache' });
  },
  async eleventy() {
    const [{ default: Image }, { default: sharp }] = await Promise.all([import('@11ty/eleventy-img'), import('sharp')]);
    const options = {
      formats: ['avif', 'webp', 'jpeg'],
      outputDir: out,
      sharpWebpOptions: { quality: 80 },
      sharpJpegOptions: { quality: 80 },
    };
    const one = async (path) =>
      Image(path, { ...options, widths: buildSteps(ladder(await sharp(path).metadata())).map(({ width }) => width) });
    return () => Promise.all(files(source).map((path) => one(join(source, path))));
  },
  async copy() {
    return () => {
      mkdirSync(out, { recursive: true });
      for (const path of files(source)) {
        const bytes = readFileSync(join(source, path));
        writeFileSync(join(out, createHash('sha256').update(bytes).digest('hex').slice(0, 16) + '.png'), bytes);
      }
    };
  },
};

const work = await JOBS[job]();
const start = performance.now();
await work();
const seconds = (performance.now() - start) / 1000;
const variants = job === 'ours' ? join(out, 'mri-files') : out;
const bytes = files(variants).reduce((sum, path) => sum + statSync(join(variants, path)).size, 0);
console.log(JSON.stringify({ seconds, bytes, memory: peakMemory() / 1e6 }));
