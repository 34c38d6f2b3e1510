// One cold run in a process of its own: node encoding-job.mjs <build | tiles | site | eleventy> <package folder> <source> <out>
import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { peakMemory } from './peak-memory.mjs';

const [job, root, source, out] = process.argv.slice(2);

const load = (entry) => import(createRequire(join(root, 'package.json')).resolve('mri-img/' + entry));

const JOBS = {
  build: async () => (await load('build')).build({ source, out, cache: out + '-cache' }),
  tiles: async () => (await load('build')).build({ source, out, tiles: true, cache: out + '-cache' }),
  site: async () => (await load('server')).adoptSite(source, { out, cache: out + '-cache' }),
  async eleventy() {
    const { default: Image } = await import('@11ty/eleventy-img');
    const options = { formats: ['avif', 'webp', 'auto'], widths: [400, 800, 'auto'], outputDir: out };
    const names = readdirSync(source).filter((name) => !name.endsWith('.html'));
    await Promise.all(names.map((name) => Image(join(source, name), options)));
  },
};

await JOBS[job]();
const { user, system } = process.cpuUsage();
console.log(JSON.stringify({ seconds: (user + system) / 1e6, memory: peakMemory() / 1e6 }));
