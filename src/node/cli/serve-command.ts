import { once } from 'node:events';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { count, countsByReason } from '../build/counts.js';
import { copyScripts, readyFolder } from '../build/ready-files.js';
import { serveFolder } from '../build/serve-folder.js';
import { MriError } from '../../core/mri-error.js';
import type { DeferredBuild } from '../handler/deferred-build.js';
import { BUILD_FLAGS, buildOptions, numberFlag } from './build-command.js';
import type { Command, Values } from './command.js';
import { printProblems } from './report.js';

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

interface Gallery extends DeferredBuild {
  /** It lasts as long as the process. */
  readonly root: string;
}

/** Resolves to nothing if there are no images. */
export async function buildGallery(source: string, values: Values): Promise<Gallery | undefined> {
  const root = mkdtempSync(join(tmpdir(), 'mri-img-'));
  process.on('exit', () => rmSync(root, { recursive: true, force: true }));
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit());

  const { deferredBuild } = await import('../handler/deferred-build.js');
  const { result, serve } = await deferredBuild(buildOptions(source, join(root, 'img'), values));
  printProblems(result);
  console.log(`${count(result.images, 'image')}. Each size of a photo is made when it is first shown.`);
  if (result.leftOut.length) console.log(`Left out: ${countsByReason(result.leftOut)}.`);
  if (!result.images) return undefined;
  copyScripts(root, false);
  // A page dated this very second looks generated, and a browser with no HTTP cache would not keep it for offline use.
  cpSync(readyFolder('gallery'), root, { recursive: true, preserveTimestamps: true });
  return { root, result, serve };
}

export async function serveGallery(gallery: Gallery, port: number | undefined): Promise<void> {
  const serve = serveFolder(gallery.root);
  const server = createServer((request, response) => {
    // Another site's name may be made to point at loopback, and must not get to read the images.
    const [, image] = /^\/img\/([^?]*)/.exec(request.url!) ?? [];
    if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/.test(request.headers.host ?? '')) response.writeHead(403).end();
    else if (!image || !gallery.serve(image, request, response)) serve(request, response);
  });
  // Removing the files takes a while, and a reload meanwhile must find the server gone, not silent.
  process.prependListener('exit', () => server.close().closeAllConnections());
  console.log(`The gallery is at http://${LOOPBACK}:${await listen(server, port)}/`);
}

export const serveCommand: Command = {
  argument: '<source>',
  summary: 'Serve a gallery of a folder of images on this machine',
  examples: [['images', 'See how a folder is grouped, and try its images at any size']],
  flags: { port: { value: '<number>', help: `The port (default: ${DEFAULT_PORT}, or any free one)` }, ...BUILD_FLAGS },
  async run(source, values) {
    const port = numberFlag(values, 'port');
    const gallery = await buildGallery(source, values);
    if (!gallery) return 1;
    await serveGallery(gallery, port);
    return 0;
  },
};
