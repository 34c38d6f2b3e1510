// Stand-ins for real hosts. Each turns a request into `{ status, headers, body, bytes }`, and says which headers it adds
// to an answer that a test makes up.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, readFileSync } from 'node:fs';
import { request as httpRequest } from 'node:http';
import { dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { freePort } from './browser.js';
import { ROOT, writeFiles } from './files.js';
import { staticAnswer } from './static-handler.js';
import { until } from './until.js';

const fromTheManual = (language) =>
  new RegExp('```' + language + '\n([^`]*)```').exec(readFileSync(join(ROOT, 'docs/reference/cdn.md'), 'utf8'))[1];

export const plain = {
  name: 'the site’s own server',
  answer: (site, path, headers) => staticAnswer(site.root, path, headers, { ranges: site.ranges }),
};

/** As GitHub Pages, one `max-age` for everything; as Netlify's or Cloudflare's SPA mode, the app for any missing path. */
export const spa = {
  name: 'a static host with an SPA fallback',
  answer(site, path, headers) {
    let answer = staticAnswer(site.root, path, headers, { ranges: 'one' });
    if (answer.status === 404) answer = staticAnswer(site.root, '/index.html', {});
    return { ...answer, headers: { ...answer.headers, 'cache-control': 'max-age=600' } };
  },
};

const ACCESS_DENIED = {
  status: 403,
  headers: { 'content-type': 'application/xml' },
  body: '<Error><Code>AccessDenied</Code></Error>',
  bytes: 0,
};

/**
 * A bucket with the manual's CORS rule, by the S3 user guide: CORS headers only for a request with `Origin`, and no
 * `Vary`; 403 for a missing key, since listing is not allowed; and the whole object where several ranges are asked for.
 * Behind CloudFront, errors come without CORS headers.
 */
function bucket(name, hasCorsOnErrors) {
  const [rule] = JSON.parse(fromTheManual('json'));
  const cors = (headers, status) =>
    headers.origin && (status < 400 || hasCorsOnErrors)
      ? {
          'access-control-allow-origin': rule.AllowedOrigins[0],
          'access-control-expose-headers': rule.ExposeHeaders.join(', '),
        }
      : {};

  function preflight(headers) {
    const asked = headers['access-control-request-headers']?.split(/, */) ?? [];
    const isAllowed =
      rule.AllowedMethods.includes(headers['access-control-request-method']) &&
      asked.every((header) => rule.AllowedHeaders.some((allowed) => allowed.toLowerCase() === header));
    if (!isAllowed) return ACCESS_DENIED;
    return {
      status: 200,
      headers: { ...cors(headers, 200), 'access-control-allow-headers': asked.join(', ') },
      body: '',
    };
  }

  return {
    name,
    isCdn: true,
    addedHeaders: cors,
    answer(site, path, headers, method) {
      if (method === 'OPTIONS') return preflight(headers);
      const found = staticAnswer(site.root, path, { ...headers, 'accept-encoding': '' }, { ranges: 'one' });
      const answer = found.status === 404 ? ACCESS_DENIED : found;
      return { ...answer, headers: { ...answer.headers, ...cors(headers, answer.status) } };
    },
  };
}

export const s3 = bucket('S3', true);
export const cloudFront = bucket('S3 behind CloudFront', false);

/** `server` and `http` are lines for those blocks of its settings. */
export async function startNginx(server, http = '') {
  const port = await freePort();
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path ${name};`);
  const prefix = await writeFiles({
    'nginx.conf': `daemon off; pid pid; error_log error.log; events {} http { ${temporary.join('')} access_log off; ${http}
      types { image/png png; image/svg+xml svg; application/json json; }
      server { listen 127.0.0.1:${port}; ${server} } }`,
  });
  for (const folder of [prefix, dirname(prefix)]) chmodSync(folder, 0o755);
  const child = spawn('nginx', ['-p', prefix, '-c', 'nginx.conf', '-e', 'stderr'], { stdio: 'inherit' });
  await until(() => fetch(`http://127.0.0.1:${port}/`));
  return { port, stop: () => child.kill() };
}

/** The real thing, with the manual's block. The test's server stands before it, to log requests and make faults. */
export const nginx = {
  name: 'nginx',
  isCdn: true,
  skip: !process.env.CI && spawnSync('nginx', ['-v']).error && 'nginx is not installed',
  addedHeaders: () => ({ 'access-control-allow-origin': '*' }),

  async start(site) {
    chmodSync(site.root, 0o755);
    return startNginx(`root ${site.root}; ${fromTheManual('nginx')}`);
  },

  async answer(site, path, headers, method) {
    const options = { host: '127.0.0.1', port: site.backEnd.port, path: encodeURI(path), method, headers };
    try {
      const [response] = await once(httpRequest(options).end(), 'response');
      const body = await buffer(response);
      return { status: response.statusCode, headers: response.headers, body, bytes: body.length };
    } catch {
      // The test has ended, and nginx with it.
      return { status: 502, headers: {}, body: '' };
    }
  },
};

export const HOSTS = [plain, spa, cloudFront, nginx];
