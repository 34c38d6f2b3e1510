import { once } from 'node:events';
import { cpSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { build } from 'mri-img/build';
import { QUICKLY, ROOT, tempFolder, writeFiles } from './files.js';
import { plain } from './hosts.js';

export const TAGS = ({ manifest = 'img/mri-manifest.json', worker = 'mri-sw.js?pages' } = {}) =>
  (manifest ? `<link rel="mri-manifest" href="${manifest}">` : '') +
  (worker ? `<link rel="mri-worker" href="${worker}">` : '') +
  '<script type="module" src="mri-img.js"></script>';

/** Puts the page's warnings and errors in `window.complaints`. */
export const COLLECT_COMPLAINTS =
  '<script>complaints = []; console.warn = console.error = onerror = (...parts) => void complaints.push(parts.join())</script>';

/** A page gives its first image a second to appear before it starts the worker. On an empty page that clock is put forward. */
const NO_WAIT_FOR_IMAGES = `<script>{
  const wait = setTimeout;
  setTimeout = (work, ms, ...rest) => wait(work, ms === 1000 ? 0 : ms, ...rest);
  addEventListener('load', () => (setTimeout = wait));
}</script>`;

/** The browser still has the worker and the storage of an earlier test's origin. */
const usedPorts = new Set();

/** A real server on a port of its own, and so with storage of its own. It logs each request and can be made to fail. */
export class Site {
  root = tempFolder();
  log = [];
  /** Refuses every request, as an absent network does. */
  offline = false;
  ranges = 'many';
  /** Added to every answer. */
  headers = {};
  /** `(path, request, response)` may return fields to replace in the answer, 'hang', or 'answered'. */
  fault = () => undefined;
  #server = createServer((request, response) => this.#answer(request, response));

  static async start({ scripts = 'browser', folder = '', host = plain } = {}) {
    const site = new Site();
    site.host = host;
    site.backEnd = await host.start?.(site);
    do {
      site.#server.close();
      await once(site.#server.listen(0, '127.0.0.1'), 'listening');
    } while (usedPorts.has(site.#server.address().port));
    usedPorts.add(site.#server.address().port);
    site.origin = `http://127.0.0.1:${site.#server.address().port}`;
    if (scripts) cpSync(join(ROOT, 'dist', scripts), join(site.root, folder), { recursive: true });
    return site;
  }

  write(files) {
    return writeFiles(files, this.root);
  }

  remove(path) {
    rmSync(join(this.root, path), { recursive: true });
  }

  async build(files, options = {}, out = 'img') {
    const source = typeof files === 'string' ? files : await writeFiles(files);
    const result = await build({ source, out: join(this.root, out), ...QUICKLY, ...options });
    if (result.errors.length) throw new Error(JSON.stringify(result.errors));
  }

  async page(body, { head = TAGS(), name = 'index.html' } = {}) {
    await this.write({
      [name]: `<!doctype html><html lang="en"><meta charset="utf-8"><title>Test</title><link rel="icon" href="data:,">${body ? '' : NO_WAIT_FOR_IMAGES}${head}<body style="margin:0">${body}`,
    });
    return `${this.origin}/${name}`;
  }

  /** Requests for image bytes, whatever their answer. */
  get imageRequests() {
    return this.log.filter(({ path, method }) => method === 'GET' && /\.(png|jpg|webp|avif|gif|svg|pack)$/.test(path));
  }

  get imageBytes() {
    return this.imageRequests.reduce((sum, { bytes }) => sum + (bytes ?? 0), 0);
  }

  close() {
    this.#server.closeAllConnections();
    this.#server.close();
    this.backEnd?.stop();
  }

  async #answer(request, response) {
    if (this.offline) return request.socket.destroy();
    const url = new URL(request.url, this.origin);
    const entry = {
      path: decodeURIComponent(url.pathname),
      search: url.search,
      method: request.method,
      headers: request.headers,
    };
    this.log.push(entry);
    const fault = request.method === 'OPTIONS' ? undefined : await this.fault(entry.path, request, response);
    if (fault === 'hang' || fault === 'answered') return;
    const { origin } = request.headers;
    const asked = fault ? { ...(origin && { origin }) } : request.headers;
    const normal = await this.host.answer(this, entry.path, asked, request.method);
    const { status, body, bytes } = { ...normal, ...fault };
    const headers = {
      ...(fault?.body === undefined
        ? normal.headers
        : { 'cache-control': 'no-cache', ...this.host.addedHeaders?.(request.headers, status) }),
      ...this.headers,
      ...fault?.headers,
    };
    Object.assign(entry, { status, bytes: request.method === 'HEAD' ? 0 : bytes });
    response.writeHead(status, headers).end(body);
  }
}
