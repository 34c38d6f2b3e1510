// Compares the public interface of the built package with the reports in api/. With --update, writes them instead.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';

const REPORTS = 'api';
const FRESH = resolve('.cache/api');

const read = (path) => readFileSync(path, 'utf8');
const { exports: entries, bin } = JSON.parse(read('package.json'));
const section = (title, lines) => `## ${title}\n\n${lines.map((line) => `- \`${line}\`\n`).join('')}`;

function reportEntry(subpath, types) {
  const name = subpath === '.' ? 'index' : subpath.slice(2);
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: resolve('package.json'),
    configObject: {
      projectFolder: resolve('.'),
      mainEntryPointFilePath: resolve(types),
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: { compilerOptions: { module: 'nodenext', types: ['node'], strict: true }, files: [types] },
      },
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: FRESH,
        reportTempFolder: FRESH,
        // A type that a public signature names is part of the promise, exported or not.
        includeForgottenExports: true,
      },
    },
  });
  const { succeeded } = Extractor.invoke(config, {
    localBuild: true,
    messageCallback: (message) => (message.handled = message.logLevel !== 'error'),
  });
  if (!succeeded) throw new Error(`API Extractor could not read ${types}. Run "npm run build" first.`);
  // Whether a member has a doc comment is no part of the interface.
  const path = join(FRESH, `${name}.api.md`);
  writeFileSync(path, read(path).replace(/^ *\/\/ \((undocumented|No @package.*)\)\n| \(undocumented\)/gm, ''));
}

function describeElement() {
  const [element] = JSON.parse(read('custom-elements.json')).modules[0].declarations;
  const names = (list) => list.map(({ name }) => name).sort();
  return [
    `# <${element.tagName}>\n`,
    section('Attributes', names(element.attributes)),
    section('Parts', names(element.cssParts)),
    section('States', names(element.cssStates)),
    section('CSS properties', names(element.cssProperties)),
    section('Events', element.events.map(({ name, type }) => `${name}: ${type.text}`).sort()),
  ].join('\n');
}

function describeCommands() {
  const help = (...args) => execFileSync(process.execPath, [bin['mri-img'], ...args, '--help'], { encoding: 'utf8' });
  const firstColumn = (text) => [...text.matchAll(/^ {2}(\S.*?) {2}/gm)].map(([, cell]) => cell);
  const commands = firstColumn(help()).map((usage) => section(usage, firstColumn(help(usage.split(' ')[0])).sort()));
  return ['# Commands\n', ...commands].join('\n');
}

/** API Extractor leaves out `declare module` and `declare global`, which is all that the template types hold. */
function describePackage() {
  const templates = readdirSync('frameworks').filter((name) => name.endsWith('.d.ts'));
  const declarations = [
    ...['element/mri-img', 'icon/icon-name'].map(
      (name) => /^declare global[^]*?^}\n/m.exec(read(`dist/src/browser/${name}.d.ts`))[0],
    ),
    ...templates.map((name) => read(join('frameworks', name))),
  ];
  const code = declarations.join('\n').replace(/^ *(import .*|\/\*\*.*\*\/)\n/gm, '');
  return `# Package\n\n${section('Entries', Object.keys(entries))}\n## Ambient types\n\n\`\`\`ts\n${code}\`\`\`\n`;
}

rmSync(FRESH, { recursive: true, force: true });
mkdirSync(FRESH, { recursive: true });
for (const [subpath, { types }] of Object.entries(entries)) {
  if (types?.startsWith('./dist/')) reportEntry(subpath, types);
}
writeFileSync(join(FRESH, 'element.md'), describeElement());
writeFileSync(join(FRESH, 'commands.md'), describeCommands());
writeFileSync(join(FRESH, 'package.md'), describePackage());

const textOf = (path) => (existsSync(path) ? read(path) : undefined);
const changed = [...new Set([...readdirSync(FRESH), ...readdirSync(REPORTS)])].filter(
  (name) => textOf(join(FRESH, name)) !== textOf(join(REPORTS, name)),
);
if (process.argv.includes('--update')) {
  for (const name of changed) {
    if (existsSync(join(FRESH, name))) writeFileSync(join(REPORTS, name), read(join(FRESH, name)));
    else rmSync(join(REPORTS, name));
  }
} else if (changed.length) {
  console.error(
    `The public interface differs from ${changed.map((name) => join(REPORTS, name)).join(', ')}.\n` +
      'Programs written against a release must keep working. If this only adds to it, run "npm run api -- --update".',
  );
  process.exitCode = 1;
} else {
  console.log('The public interface is as reported in api/.');
}
