// Runs suites side by side, since browser tests mostly wait: node test/run.mjs <suite>...
import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { chromiumPath, ENGINE } from './support/browser.js';
import { ROOT } from './support/files.js';
import { finish } from './support/run.js';
import { keepTempFilesInMemory } from './support/temp-in-memory.js';

const nodeTests = (...folders) =>
  folders.flatMap((folder) =>
    readdirSync(`${ROOT}test/${folder}`)
      .filter((name) => name.endsWith('.test.js'))
      .map((name) => ({ name: `${folder}/${name}`, args: ['--test-reporter=spec', `test/${folder}/${name}`] })),
  );

/** These test our own logic, on browser features that other files try in every engine. */
const IN_ONE_ENGINE = /^release\/|\/(gallery|image-servers|publishing|storage-faults)\./;

const SUITES = {
  'in-page': () => [{ name: 'element and image', args: ['node_modules/@web/test-runner/dist/bin.js'] }],
  e2e: () => nodeTests('e2e', 'release').filter(({ name }) => ENGINE === 'chromium' || !IN_ONE_ENGINE.test(name)),
  long: () => [
    ...nodeTests('long'),
    ...nodeTests('e2e', 'release', 'node/build')
      .filter(({ name }) => readFileSync(`${ROOT}test/${name}`, 'utf8').includes('/variations.js'))
      .map((job) => ({ ...job, env: { MRI_LONG: '1' } })),
  ],
  libraries: () =>
    ['firefox', 'webkit', 'chromium'].flatMap((engine) =>
      nodeTests('libraries').map((job) => ({ ...job, name: `${job.name} in ${engine}`, env: { MRI_BROWSER: engine } })),
    ),
  package: () => nodeTests('package'),
  node: () => nodeTests('node/build', 'node/cli', 'node/rewrite', 'node/handler', 'node/markup', 'core'),
};

const names = process.argv.slice(2);
if (!names.length || !names.every((name) => name in SUITES)) {
  throw new Error(`Name one or more suites: ${Object.keys(SUITES).join(', ')}.`);
}

keepTempFilesInMemory();
// The packaged browser is unpacked on first use, which two test files must not do at once.
await chromiumPath();
const queue = names.flatMap((name) => SUITES[name]());
const totals = { passed: 0, failed: 0 };

/** From the closing lines of either runner. */
const countIn = (output, word) =>
  Number([...output.matchAll(new RegExp(`ℹ ${word} (\\d+)|(\\d+) ${word}ed`, 'g'))].at(-1)?.slice(1).join('') ?? 0);

async function drain() {
  for (let job = queue.shift(); job; job = queue.shift()) {
    const started = performance.now();
    const { code, output } = await finish(process.execPath, job.args, {
      cwd: ROOT,
      env: { ...process.env, ...job.env },
      detached: false,
    });
    const passed = countIn(output, 'pass');
    totals.passed += passed;
    totals.failed += countIn(output, 'fail') || Number(code !== 0);
    if (code !== 0) console.log(output);
    const seconds = Math.round((performance.now() - started) / 1000);
    console.log(`${code === 0 ? '✔' : '✖'} ${job.name}: ${passed} in ${seconds} s`);
  }
}

await Promise.all(Array.from({ length: Number(process.env.MRI_JOBS ?? availableParallelism() + 1) }, drain));
console.log(`${totals.passed} passed, ${totals.failed} failed`);
process.exitCode = totals.failed ? 1 : 0;
