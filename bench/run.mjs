// Runs the benchmarks named on the command line, or all of them. docs/performance.md describes the method.
import { cpus } from 'node:os';

const ALL = [
  'sizes',
  'scripts',
  'feed',
  'sites',
  'apps',
  'pwa',
  'phone',
  'icons',
  'lucide',
  'named',
  'shapes',
  'tiles',
  'elements',
  'canvas',
  'encoding',
  'handler',
  'shop',
  'build',
  'quality',
];
const names = process.argv.length > 2 ? process.argv.slice(2) : ALL;
const unknown = names.find((name) => !ALL.includes(name));
if (unknown) throw new Error(`"${unknown}" is not a benchmark. Use ${ALL.join(', ')}.`);

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}`);
for (const name of names) await (await import(`./${name}.mjs`)).default();
