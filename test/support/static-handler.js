import { readFileSync, statSync } from 'node:fs';
import { extname, join } from 'node:path';
import { gzipSync } from 'node:zlib';

const TYPES = {
  html: 'text/html; charset=utf-8',
  js: 'text/javascript',
  css: 'text/css',
  json: 'application/json',
  txt: 'text/plain',
  svg: 'image/svg+xml',
  jpg: 'image/jpeg',
  pack: 'application/octet-stream',
  bin: 'application/octet-stream',
  woff2: 'application/octet-stream',
};

const typeOf = (path) => TYPES[extname(path).slice(1)] ?? `image/${extname(path).slice(1)}`;

/** A static file was written well before the visit. The ETag, which comes first, tells its versions apart. */
const LAST_MODIFIED = 'Thu, 01 Jan 2026 00:00:00 GMT';

const files = new Map();

function load(path) {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile()) return undefined;
  const etag = `"${stats.size}-${stats.mtimeMs}"`;
  if (files.get(path)?.etag !== etag) files.set(path, { etag, body: readFileSync(path) });
  return files.get(path);
}

/**
 * What a static host would answer: `{ status, headers, body, bytes }`, where `bytes` leaves out multipart framing.
 * `ranges` is 'many' (as nginx), 'one' (as S3) or 'none'.
 */
export function staticAnswer(root, path, requestHeaders, { ranges = 'many' } = {}) {
  if (path.endsWith('/')) path += 'index.html';
  const file = load(join(root, path));
  if (!file && load(join(root, path, 'index.html')))
    return { status: 301, headers: { location: encodeURI(path) + '/' }, body: '', bytes: 0 };
  if (!file) return { status: 404, headers: {}, body: '', bytes: 0 };
  const headers = {
    'content-type': typeOf(path),
    etag: file.etag,
    'last-modified': LAST_MODIFIED,
    'cache-control': /\/mri-(files|site)\//.test(path) ? 'max-age=31536000, immutable' : 'no-cache',
  };
  if (requestHeaders['if-none-match'] === file.etag) return { status: 304, headers, body: '', bytes: 0 };

  const wanted = [...(requestHeaders.range ?? '').matchAll(/(\d+)-(\d+)/g)].map(([, first, last]) => [+first, +last]);
  const parts = wanted.map(([first, last]) => ({
    range: `bytes ${first}-${last}/${file.body.length}`,
    body: file.body.subarray(first, last + 1),
  }));
  const bytes = parts.reduce((sum, { body }) => sum + body.length, 0);
  if (parts.length === 1 && ranges !== 'none')
    return { status: 206, headers: { ...headers, 'content-range': parts[0].range }, body: parts[0].body, bytes };
  if (parts.length > 1 && ranges === 'many') {
    const pieces = parts.flatMap(({ range, body }) => [
      Buffer.from(`\r\n--B\r\nContent-Type: ${headers['content-type']}\r\nContent-Range: ${range}\r\n\r\n`),
      body,
    ]);
    return {
      status: 206,
      headers: { ...headers, 'content-type': 'multipart/byteranges; boundary=B' },
      body: Buffer.concat([...pieces, Buffer.from('\r\n--B--\r\n')]),
      bytes,
    };
  }
  if (!/\.(html|js|css|json)$/.test(path) || !requestHeaders['accept-encoding']?.includes('gzip'))
    return { status: 200, headers, body: file.body, bytes: file.body.length };
  file.gzipped ??= gzipSync(file.body);
  return {
    status: 200,
    headers: { ...headers, 'content-encoding': 'gzip' },
    body: file.gzipped,
    bytes: file.gzipped.length,
  };
}
