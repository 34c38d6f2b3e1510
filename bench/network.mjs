import { execFileSync } from 'node:child_process';
import { createHash, X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, request as httpRequest } from 'node:http';
import { createSecureServer } from 'node:http2';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { launch } from '../test/support/browser.js';
import { tempFolder } from '../test/support/files.js';
import { staticAnswer } from '../test/support/static-handler.js';
import { slowLine } from './phone-line.mjs';

export const NETWORKS = { loopback: {}, 'HTTP/2, 40 ms': { latency: 40 } };

/** It serves one byte range a request, as object stores do. */
export const PHONE = { line: { roundTrip: 150, bitsPerSecond: 1_600_000 }, ranges: 'one' };

const keys = tempFolder();
execFileSync(
  'openssl',
  ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-subj', '/CN=127.0.0.1', '-keyout', 'key', '-out', 'cert'],
  { cwd: keys, stdio: 'ignore' },
);
const [key, cert] = ['key', 'cert'].map((name) => readFileSync(join(keys, name)));

/** Chromium caches nothing from a server whose certificate error it ignores, so this one key is trusted outright. */
export function launchChromium(options) {
  const spki = createHash('sha256')
    .update(new X509Certificate(cert).publicKey.export({ type: 'spki', format: 'der' }))
    .digest('base64');
  return launch({
    engine: 'chromium',
    width: 1280,
    height: 800,
    args: [`--ignore-certificate-errors-spki-list=${spki}`],
    ...options,
  });
}

/** Opening a tab keeps the browser busy for a while, which would be counted against whoever ran next. */
export async function idleMachine() {
  const idle = () => cpus().reduce((sum, { times }) => sum + times.idle, 0) / cpus().length;
  for (let tries = 0; tries < 30; tries++) {
    const before = idle();
    await new Promise((resolve) => setTimeout(resolve, 100));
    if (idle() - before >= 90) return;
  }
}

/** A new origin, and so empty caches. Every contender's images are immutable. `route` may answer in the files' place. */
export async function serve(root, { latency, line, ranges, isHttp1 } = {}, route = () => undefined) {
  const log = [];
  function answer(request, response) {
    const path = decodeURIComponent(request.url.split('?')[0]);
    const { status, headers, body, bytes } =
      route(path, request) ?? staticAnswer(root, path, request.headers, { ranges });
    const entry = { path, bytes, status, sent: body.length, at: performance.now() };
    log.push(entry);
    function send() {
      // A request that is cancelled before its answer costs nothing.
      if (request.aborted) entry.sent = 0;
      else response.writeHead(status, { ...headers, 'content-length': body.length }).end(body);
    }
    if (latency) setTimeout(send, latency);
    else send();
  }
  return { log, ...(await listen(answer, (latency || line) && !isHttp1, line)) };
}

/** The same before an app's own server. */
export async function proxy(port, { line }) {
  const log = [];
  function answer(request, response) {
    const headers = Object.fromEntries(Object.entries(request.headers).filter(([name]) => name[0] !== ':'));
    httpRequest({ host: '127.0.0.1', port, path: request.url, method: request.method, headers }, (from) => {
      const entry = { path: request.url, type: from.headers['content-type'] ?? '', sent: 0 };
      log.push(entry);
      for (const name of ['connection', 'keep-alive', 'transfer-encoding']) delete from.headers[name];
      from.on('data', (chunk) => (entry.sent += chunk.length)).pipe(response.writeHead(from.statusCode, from.headers));
    }).end();
  }
  return { log, ...(await listen(answer, true, line)) };
}

async function listen(answer, isSecure, line) {
  const sockets = new Set();
  const server = isSecure ? createSecureServer({ key, cert }, answer) : createServer(answer);
  await once(server.on('connection', (socket) => sockets.add(socket)).listen(0, '127.0.0.1'), 'listening');
  const front = line ? await slowLine(server.address().port, line) : server;
  return {
    origin: `${isSecure ? 'https' : 'http'}://127.0.0.1:${front.address().port}`,
    close() {
      for (const socket of sockets) socket.destroy();
      for (const each of new Set([server, front])) each.close();
    },
  };
}
