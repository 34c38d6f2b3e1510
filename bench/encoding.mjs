// What a cold run costs and what it gives. BASELINE may name the folder of another build of mri-img, to run beside this one.
import { cpSync, readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createRequire } from 'node:module';
import { parseManifest } from '../dist/src/core/index.js';
import { stemOf } from '../dist/src/core/protocol/site-listing.js';
import { listFiles, ROOT, tempFolder, writeFiles } from '../test/support/files.js';
import { finish, shell } from '../test/support/run.js';
import { JAMPACK } from './jampack.mjs';
import { assertInstalled, PHOTOGRAPHS, SCREENSHOTS } from './pictures.mjs';
import { printTable } from './report.mjs';

const sharp = createRequire(ROOT)('sharp');
const { BASELINE, ONLY = '', TUNED } = process.env;
const VERSIONS = { 'mri-img': ROOT, ...(BASELINE && { baseline: BASELINE }) };
const IMAGE = /\.(avif|webp|jpe?g|png|gif)$/;

/** Those that the encoder was not tuned on. */
const half = (pictures) => pictures.filter((_, i) => i % 2 === (TUNED ? 0 : 1));
const photos = (pictures, width, height) =>
  pictures.map(({ name, path }) => [`${name}.jpg`, sharp(path).resize(width, height).jpeg({ quality: 90 }).toBuffer()]);

async function tallScreenshot() {
  const parts = await Promise.all(
    SCREENSHOTS.map(({ path }) => sharp(path).resize(1280, 1000, { fit: 'contain' }).removeAlpha().png().toBuffer()),
  );
  return sharp([...parts, ...parts, ...parts], { join: {} })
    .png()
    .toBuffer();
}

async function animation() {
  const wide = await sharp(PHOTOGRAPHS[2].path).resize(1000).png().toBuffer();
  const frame = (_, i) =>
    sharp(wide)
      .extract({ left: i * 5, top: i * 2, width: 640, height: 360 })
      .png()
      .toBuffer();
  return sharp(await Promise.all(Array.from({ length: 60 }, frame)), { join: { animated: true } })
    .gif({ effort: 1 })
    .toBuffer();
}

const USUAL = {
  'Photos of 1,600 px': () =>
    photos(
      half(PHOTOGRAPHS).filter((_, i) => i % 2 === 0),
      1600,
    ),
  Screenshots: () => half(SCREENSHOTS).map(({ name, path }) => [`${name}.png`, readFileSync(path)]),
  'Thumbnails of 200 px': () => photos(PHOTOGRAPHS, 200),
};
const EXTREME = {
  'Three photos of 24 megapixels': () => photos(half(PHOTOGRAPHS).slice(0, 3), 6000, 4000),
  'A screenshot 30,000 px tall': () => [['tall.png', tallScreenshot()]],
  'A GIF of 60 frames': () => [['moving.gif', animation()]],
};

async function siteOf(files) {
  const page = '<!doctype html><title>Pictures</title>' + files.map(([name]) => `<img src="${name}" alt="">`).join('');
  return writeFiles({ ...Object.fromEntries(files), 'index.html': page });
}

/** The variants of one picture that a browser chooses among, with their widths and bytes. */
function ladderOf(name, job, out) {
  const sized = (width, file) => ({ width, bytes: statSync(file).size });
  if (job === 'build') {
    const manifest = join(out, 'mri-manifest.json');
    const { variants } = parseManifest(readFileSync(manifest), pathToFileURL(manifest).href).get(name);
    return variants.map(({ width, url }) => sized(width, new URL(url)));
  }
  const tag = readFileSync(join(out, 'index.html'), 'utf8')
    .match(/<img[^>]*>/g)
    .find((each) => each.includes(` src="${name}"`));
  // Release 0.2.0 wrote the stem of the files' names into the tag.
  const stem = /mri-site\/(\w+\.)/.exec(tag)?.[1] ?? stemOf(name, /\[&#34;(\w+)/.exec(tag)?.[1]);
  const files = listFiles(out)
    .filter((path) => path.startsWith(`mri-site/${stem}`))
    .map((path) => basename(path));
  const lighter = files.map((file) => sized(parseInt(file.slice(stem.length)), join(out, 'mri-site', file)));
  return [...lighter.sort((a, b) => a.width - b.width), sized(Infinity, join(out, name))];
}

/** The mean over needs from 200 px, or from half of a thumbnail, to the full width. */
function meanBytes(ladder, width) {
  const least = Math.min(200, width / 2);
  const needs = Array.from({ length: 100 }, (_, i) => least + ((width - least) * i) / 99);
  return (
    needs.reduce((sum, need) => sum + (ladder.find((each) => each.width >= need * 0.99) ?? ladder.at(-1)).bytes, 0) /
    needs.length
  );
}

async function runJob(job, root, source, out) {
  const { stdout, output, code } = await finish(process.execPath, [
    join(import.meta.dirname, 'encoding-job.mjs'),
    job,
    root,
    source,
    out,
  ]);
  if (code) throw new Error(output);
  return JSON.parse(stdout);
}

async function run(job, root, source) {
  const out = join(tempFolder(), 'out');
  const { seconds, memory } = await runJob(job, root, source, out);
  const files = listFiles(out).filter(
    (path) => IMAGE.test(path) && (job === 'eleventy' || /mri-(site|files)\//.test(path)),
  );
  const figures = { 'CPU s': seconds.toFixed(1), 'Peak MB': Math.round(memory), Files: files.length, 'KB sent': '' };
  if (job === 'eleventy') return figures;
  const names = listFiles(source).filter((name) => IMAGE.test(name));
  const widths = await Promise.all(names.map(async (name) => (await sharp(join(source, name)).metadata()).width));
  const sent = names.reduce((sum, name, i) => sum + meanBytes(ladderOf(name, job, out), widths[i]), 0);
  return { ...figures, 'KB sent': (sent / 1000).toFixed(1) };
}

async function jampack(source) {
  const folder = tempFolder();
  cpSync(source, join(folder, 'site'), { recursive: true });
  // The second line of `times` is the children's.
  const times = (await shell(`${JAMPACK} site >/dev/null; times`, folder)).trim().split('\n').at(-1);
  const seconds = [...times.matchAll(/(\d+)m([\d.]+)s/g)].reduce((sum, [, m, s]) => sum + m * 60 + +s, 0);
  const files =
    listFiles(join(folder, 'site')).filter((path) => IMAGE.test(path)).length - (listFiles(source).length - 1);
  return { 'CPU s': seconds.toFixed(1), 'Peak MB': '', Files: files, 'KB sent': '' };
}

/** Photographs side by side, since an enlarged one would be too smooth. */
async function pyramid() {
  const source = tempFolder();
  const part = await sharp(PHOTOGRAPHS[2].path).resize(1600, 1000).toBuffer();
  const canvas = sharp(part, { limitInputPixels: false }).extend({
    right: 38_400,
    bottom: 24_000,
    extendWith: 'repeat',
  });
  await canvas.jpeg({ optimiseCoding: false }).toFile(join(source, 'large.jpg'));
  const rows = [];
  for (const [name, root] of Object.entries(VERSIONS)) {
    const started = performance.now();
    await runJob('tiles', root, source, join(tempFolder(), 'out'));
    rows.push({ '': name, Seconds: ((performance.now() - started) / 1000).toFixed(1) });
  }
  printTable('A pyramid of a gigapixel', rows);
}

export default async function encoding() {
  assertInstalled();
  for (const [title, make] of Object.entries({ ...USUAL, ...EXTREME })) {
    if (!new RegExp(ONLY).test(title)) continue;
    const files = make();
    const source = await siteOf(files);
    const rows = [];
    for (const job of ['site', 'build']) {
      for (const [name, root] of Object.entries(title in USUAL ? VERSIONS : { 'mri-img': ROOT }))
        rows.push({ '': `${name} ${job}`, ...(await run(job, root, source)) });
    }
    if (title in USUAL && !TUNED)
      rows.push(
        { '': 'jampack', ...(await jampack(source)) },
        { '': 'eleventy-img, three widths', ...(await run('eleventy', '', source)) },
      );
    printTable(`${title} (${files.length}), from a cold cache`, rows);
  }
  if (new RegExp(ONLY).test('Pyramid')) await pyramid();
}
