import { execFileSync } from 'node:child_process';
import { createHash, X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createSecureServer } from 'node:http2';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { launch } from '../test/support/browser.js';
import { tempFolder } from '../test/support/files.js';
import { staticAnswer } from '../test/support/static-handler.js';

export const NETWORKS = { loopback: 0, 'HTTP/2, 40 ms': 40 };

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

/** A new origin, and so empty caches. Every contender's images are immutable. */
export async function serve(root, latency = 0) {
  const log = [];
  const sockets = new Set();
  function answer(request, response) {
    const path = decodeURIComponent(request.url.split('?')[0]);
    const { status, headers, body, bytes } = staticAnswer(root, path, request.headers);
    log.push({ path, bytes, sent: body.length });
    const send = () => response.writeHead(status, { ...headers, 'content-length': body.length }).end(body);
    if (latency) setTimeout(send, latency);
    else send();
  }
  const server = latency ? createSecureServer({ key, cert }, answer) : createServer(answer);
  await once(server.on('connection', (socket) => sockets.add(socket)).listen(0, '127.0.0.1'), 'listening');
  return {
    log,
    origin: `${latency ? 'https' : 'http'}://127.0.0.1:${server.address().port}`,
    close() {
      for (const socket of sockets) socket.destroy();
      server.close();
    },
  };
}
