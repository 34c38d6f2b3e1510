// Holds the ready browser files to the oldest browsers that we support: their syntax by esbuild, and their calls by MDN's data.
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { transformSync } from 'esbuild';

const { api, javascript } = createRequire(import.meta.url)('@mdn/browser-compat-data');

/** The README states these too. */
const OLDEST = { chrome: 111, firefox: 121, safari: 16.4 };
/** Methods of ours and of Workbox's, which only share their names with new ones of the browser's. */
const OWN = ['.dispose', '.drop', '.handle'];

const isEverywhere = ({ __compat }) =>
  Object.entries(OLDEST).every(([browser, version]) =>
    [__compat.support[browser]]
      .flat()
      .some(({ version_added: since }) => parseFloat(`${since}`.replace('≤', '')) <= version),
  );

/** By `Class`, `Class.member` and `.member`. A member of an instance counts as old if any class has had one of its name. */
const features = new Map();
for (const [owner, members] of [...Object.entries(api), ...Object.entries(javascript.builtins)]) {
  if (members.__compat) features.set(owner, isEverywhere(members));
  for (const [key, feature] of Object.entries(members).filter(([, each]) => each.__compat)) {
    const member = key.replace(/_static$/, '');
    features.set(`${owner}.${member}`, isEverywhere(feature));
    // Names in interfaces that some browser lacks altogether are mostly common words.
    if (members.__compat && isEverywhere(members))
      features.set(`.${member}`, features.get(`.${member}`) || isEverywhere(feature));
  }
}

const target = Object.entries(OLDEST).map((entry) => entry.join(''));
const paths = ['dist/browser', 'dist/site', 'dist/vite'].flatMap((folder) =>
  readdirSync(folder, { recursive: true }).flatMap((name) => (name.endsWith('.js') ? `${folder}/${name}` : [])),
);
const faults = paths.flatMap((path) => {
  const code = readFileSync(path, 'utf8');
  const used = [/(?<=new )[A-Z]\w+/g, /(?<![\w.])[A-Z]\w+\.\w+/g, /\.\w{3,}(?=\()/g].flatMap(
    (pattern) => code.match(pattern) ?? [],
  );
  const lacking = new Set(used.filter((name) => features.get(name) === false && !OWN.includes(name)));
  if (transformSync(code, { target }).code !== transformSync(code).code) lacking.add('some of its syntax');
  return [...lacking].map((name) => `${path}: one of ${target.join(', ')} lacks ${name}.`);
});
console.log(faults.join('\n') || `${paths.length} files suit ${target.join(', ')}.`);
process.exitCode = faults.length ? 1 : 0;
