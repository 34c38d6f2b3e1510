// Makes the ready browser files that `mri-img init` and `mri-img serve` copy.
import { createHash } from 'node:crypto';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { build, transformSync } from 'esbuild';
import { minify } from 'terser';

const MARK = '/* mri-img */';
/** Chromium then compiles the whole script off the main thread as it arrives. The first images run most of it. */
const COMPILE_HINT = '//# allFunctionsCalledOnLoad\n';
const hash = (text) => createHash('sha256').update(text).digest('hex').slice(0, 8);

const minifyCss = {
  name: 'minify-css',
  setup: ({ onLoad }) =>
    onLoad({ filter: /view[\\/]styles\.ts$/ }, ({ path }) => ({
      loader: 'ts',
      contents: readFileSync(path, 'utf8').replace(
        /\/\* CSS \*\/ `([^`]*)`/,
        (_, css) => `\`${transformSync(css, { loader: 'css', minify: true }).code.trim()}\``,
      ),
    })),
};

/** Terser's output is a few percent smaller than esbuild's. It is most of the build's time, so its results are kept. */
async function minifyOnce(text, isModule, mangle) {
  const options = {
    ecma: 2020,
    module: isModule,
    format: { comments: false },
    mangle,
    compress: {
      passes: 3,
      unsafe_arrows: true,
      unsafe_methods: true,
      inline: 1,
      hoist_funs: !isModule,
      pure_getters: true,
      lhs_constants: !isModule,
    },
  };
  const key = createHash('sha256')
    .update(JSON.stringify([options, text]))
    .digest('hex');
  const kept = `node_modules/.cache/mri-img-terser/${key}.js`;
  if (!existsSync(kept)) {
    mkdirSync(dirname(kept), { recursive: true });
    writeFileSync(kept + process.pid, (await minify(text, options)).code);
    renameSync(kept + process.pid, kept);
  }
  return readFileSync(kept, 'utf8');
}

async function compile(entry, { mangle = true, ...options } = {}) {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    minifySyntax: true,
    write: false,
    format: 'esm',
    target: 'es2022',
    legalComments: 'none',
    define: { 'process.env.NODE_ENV': '"production"' },
    ...options,
  });
  return minifyOnce(outputFiles[0].text, !options.format, mangle);
}

/**
 * Each lazy import becomes a bundle of its own. esbuild's splitting would move the code that they share into chunks
 * that the entry has to fetch before it can run.
 */
function scriptSet(folder) {
  const files = new Map();
  const chunks = new Map();

  async function add(entry, nameFor, externals = {}) {
    const lazyChunks = {
      name: 'lazy-chunks',
      setup: ({ onResolve }) =>
        onResolve({ filter: /^\./ }, async ({ kind, path, resolveDir }) => {
          if (externals[path]) return { path: externals[path], external: true };
          if (kind !== 'dynamic-import') return undefined;
          const source = resolve(resolveDir, path.replace(/\.js$/, '.ts'));
          if (!chunks.has(source))
            chunks.set(
              source,
              add(source, (code) => `mri-img/${basename(source, '.ts')}-${hash(code)}.js`),
            );
          const chunk = await chunks.get(source);
          return { path: './' + (nameFor('').includes('/') ? basename(chunk) : chunk), external: true };
        }),
    };
    const runsAtOnce = /^mri-img(\.js|\/deferred)/.test(nameFor(''));
    const plugins = [lazyChunks, minifyCss];
    const code = MARK + (runsAtOnce ? COMPILE_HINT : '') + (await compile(entry, { plugins }));
    files.set(nameFor(code), code);
    return nameFor(code);
  }

  function write(only = () => true) {
    for (const [name, code] of files) {
      if (!only(name)) continue;
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), code);
    }
  }

  return { files, add, write };
}

const worker = await compile('sw/mri-sw.ts', { format: 'iife' });

for (const [folder, entry] of [
  ['dist/browser', 'src/browser/ready.ts'],
  ['dist/browser-dev', 'src/browser/development.ts'],
]) {
  const scripts = scriptSet(folder);
  await scripts.add(entry, () => 'mri-img.js');
  await scripts.add('src/browser/icon.ts', () => 'mri-icon.js', { './index.js': './mri-img.js' });
  await scripts.add('src/browser/late.ts', () => 'mri-img/late.js', { './index.js': '../mri-img.js' });
  await scripts.add('src/browser/image/index.ts', () => 'mri-img/image.js');
  await scripts.add('src/browser/inspector/index.ts', () => 'mri-img/inspector.js');
  const names = [...scripts.files.keys()].sort();
  const release = hash(names.map((name) => scripts.files.get(name)).join());
  const needed = names.filter((name) => /^mri-img(\.js|\/deferred-)/.test(name));
  const lazy = names
    .filter((name) => !needed.includes(name))
    .map((name) => [/([^/]*?)(-[\da-f]{8})?\.js/.exec(name)[1], name]);
  scripts.files.set(
    'mri-sw.js',
    `${MARK} const MRI_SCRIPTS = ${JSON.stringify({ release, needed, lazy })};\n${worker}`,
  );
  scripts.write();
}

/** What the page script's own classes and interfaces declare. Terser leaves out the names that the DOM has too. */
const ownMembers = ['src/browser/page-script/', 'src/browser/measure/']
  .flatMap((folder) => readdirSync(folder).map((name) => readFileSync(folder + name, 'utf8')))
  .flatMap((text) => text.match(/(?<=^ {2}(readonly |get |async )?)\w+(?=\??[(:]| =)/gm) ?? []);

mkdirSync('dist/site', { recursive: true });
for (const [name, entry] of Object.entries({
  'images.js': 'src/browser/page-script/index.ts',
  'offline.js': 'src/browser/page-script/offline.ts',
  'mri-site-sw.js': 'sw/mri-site-sw.ts',
})) {
  const mangle = name === 'images.js' ? { properties: { regex: `^(${ownMembers.join('|')})$` } } : undefined;
  writeFileSync(`dist/site/${name}`, MARK + (await compile(entry, { format: 'iife', mangle })));
}

mkdirSync('dist/vite', { recursive: true });
writeFileSync('dist/vite/mri-route.js', await compile('sw/mri-route.ts', { format: 'iife' }));

const gallery = scriptSet('dist/gallery');
await gallery.add('src/browser/gallery/index.ts', () => 'gallery.js', {
  '../index.js': './mri-img.js',
  '../image/index.js': './mri-img/image.js',
  '../inspector/index.js': './mri-img/inspector.js',
});
gallery.write((name) => name === 'gallery.js');
for (const name of ['index.html', 'gallery.css']) cpSync(`src/browser/gallery/${name}`, `dist/gallery/${name}`);

const catalogue = scriptSet('dist/catalogue');
await catalogue.add('src/browser/catalogue/index.ts', () => 'catalogue.js');
catalogue.write();
for (const folder of ['catalogue', 'gallery'])
  cpSync('src/browser/catalogue/catalogue.css', `dist/${folder}/catalogue.css`);
