import { once } from 'node:events';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { copyScripts, readyFolder } from '../build/ready-files.js';
import { serveFolder } from '../build/serve-folder.js';
import { MriError } from '../core/mri-error.js';
import { BUILD_FLAGS, buildOptions, numberFlag } from './build-command.js';
import type { Command, Values } from './command.js';
import { printBuild } from './report.js';

const DEFAULT_PORT = 8417;
const LOOPBACK = '127.0.0.1';

async function listen(server: Server, port: number | undefined): Promise<number> {
  const tryPort = (number: number): Promise<unknown> => once(server.listen(number, LOOPBACK), 'listening');
  await tryPort(port ?? DEFAULT_PORT).catch((error: NodeJS.ErrnoException) => {
    if (port === undefined) return tryPort(0);
    throw new MriError(
      'bad-option',
      `Port ${port} cannot be used (${error.code}). Choose another, or leave --port out.`,
    );
  });
  return (server.address() as AddressInfo).port;
}

/** Resolves to a folder that lasts as long as the process, or to nothing if there are no images. */
export async function buildGallery(source: string, values: Values): Promise<string | undefined> {
  const root = mkdtempSync(join(tmpdir(), 'mri-img-'));
  process.on('exit', () => rmSync(root, { recursive: true, force: true }));
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit());

  const result = await (await import('../build/index.js')).build(buildOptions(source, join(root, 'img'), values));
  printBuild(result);
  if (!result.images) return undefined;
  copyScripts(root, false);
  // A page dated this very second looks generated, and a browser with no HTTP cache would not keep it for offline use.
  cpSync(readyFolder('gallery'), root, { recursive: true, preserveTimestamps: true });
  return root;
}

export async function serveGallery(root: string, port: number | undefined): Promise<void> {
  const serve = serveFolder(root);
  const server = createServer((request, response) => {
    // Another site's name may be made to point at loopback, and must not get to read the images.
    if (/^(127\.0\.0\.1|localhost)(:\d+)?$/.test(request.headers.host ?? '')) serve(request, response);
    else response.writeHead(403).end();
  });
  console.log(`The gallery is at http://${LOOPBACK}:${await listen(server, port)}/`);
}

export const serveCommand: Command = {
  argument: '<source>',
  summary: 'Build a folder of images and serve a gallery of them on this machine',
  examples: [['images', 'See how a folder is grouped, and try its images at any size']],
  flags: { port: { value: '<number>', help: `The port (default: ${DEFAULT_PORT}, or any free one)` }, ...BUILD_FLAGS },
  async run(source, values) {
    const port = numberFlag(values, 'port');
    const root = await buildGallery(source, values);
    if (!root) return 1;
    await serveGallery(root, port);
    return 0;
  },
};
