// The example shops, installed from the package's file as their README says.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from './browser.js';
import { ROOT, TARBALL, tempFolder } from './files.js';
import { shell, start } from './run.js';
import { until } from './until.js';

export async function installShop(name) {
  const folder = tempFolder();
  cpSync(join(ROOT, 'examples', name), folder, { recursive: true });
  await shell(`npm install --prefer-offline --no-audit --ignore-scripts ${TARBALL}`, folder);
  return folder;
}

/** Builds and starts it. */
export async function startShop(folder, uploads) {
  const port = await freePort();
  const settings = `UPLOADS=${uploads} NEXT_TELEMETRY_DISABLED=1 PORT=${port} HOST=127.0.0.1`;
  await shell(`${settings} npm run build`, folder);
  const server = start('sh', ['-c', `${settings} npm start`], { cwd: folder });
  await until(() => fetch(`http://127.0.0.1:${port}/`), 60_000);
  let stopping;
  return { port, origin: `http://127.0.0.1:${port}`, stop: () => (stopping ??= server.stop()) };
}
