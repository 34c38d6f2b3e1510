import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { imageHandler } from 'mri-img/handler';
import { listFiles, tempFolder, writeFiles } from './files.js';

export const AVIF = { accept: 'image/avif,image/webp,*/*' };

/** Sends the path as it is written, which `fetch()` would not. */
export async function ask(port, path, headers = AVIF, more = {}) {
  const [response] = await once(
    request({ host: '127.0.0.1', port, path, headers, agent: false, ...more }).end(),
    'response',
  );
  return { status: response.statusCode, headers: response.headers, body: Buffer.concat(await response.toArray()) };
}

/** A real server with a handler at `/up/`, which ends with the test. `earlier` is middleware that runs before it. */
export async function serveUploads(test, files, { earlier, ...options } = {}) {
  const settings = { source: await writeFiles(files), base: '/up/', cache: tempFolder(), quality: 80, ...options };
  const handler = imageHandler(settings);
  const log = [];
  const server = createServer((incoming, response) => {
    log.push(response);
    earlier?.(incoming, response);
    handler.middleware(incoming, response, () => response.writeHead(418).end());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  test.after(() => (server.closeAllConnections(), server.close()));
  const { port } = server.address();
  return { ...settings, handler, port, log, get: (path, ...rest) => ask(port, `/up/${path}`, ...rest) };
}

/** A cache also holds what the handler has learned about each file. */
export const picturesIn = (cache) => listFiles(cache).filter((path) => !path.endsWith('.json'));
