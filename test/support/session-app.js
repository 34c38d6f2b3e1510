// An ordinary Express app with sessions. It sets no Cache-Control of its own, and never calls clearCache().
import { once } from 'node:events';
import { request as httpRequest } from 'node:http';
import { join } from 'node:path';
import express from 'express';
import session from 'express-session';
import { imageHandler } from 'mri-img/handler';
import { photo } from './adopted.js';
import { tempFolder, writeFiles } from './files.js';
import { startNginx } from './hosts.js';
import { blocksOf } from './manual.js';
import { TAGS } from './site.js';

const TIMEOUT_MS = 200;
const COLOR_OF = { ann: 'red', bob: 'blue', guest: 'green' };

const PICTURES = Object.fromEntries(
  Object.entries(COLOR_OF).map(([user, color]) => [`${user}.jpg`, photo(color, 200, 140)]),
);

/** Puts the app behind a test's `site`, which can then cut or slow the network. `isSlow` and `failure` on the result affect the pictures and the account. */
export async function startSessionApp(test, site, { hasCdn, timeout = TIMEOUT_MS } = {}) {
  const folder = await writeFiles({ ...PICTURES, 'private/ann.jpg': PICTURES['ann.jpg'] });
  const app = express();
  const userOf = (request) => request.session.user ?? 'guest';
  const pictureOf = (request) => PICTURES[`${userOf(request)}.jpg`];
  const onlyFor = (test) => (request, response, next) => (test(userOf(request)) ? next() : response.sendStatus(403));
  // Cookies know no ports, so each site's has a name of its own.
  app.use(session({ name: `id${new URL(site.origin).port}`, secret: 'test', resave: false, saveUninitialized: false }));
  app.get('/login/:user', (request, response) => response.send((request.session.user = request.params.user)));
  app.get('/logout', (request, response) => request.session.destroy(() => response.send('Bye')));
  app.use(/\/(account|img\/\w+\.jpg|up\/.*jpg)/, (_request, response, next) => {
    if (app.failure) response.sendStatus(app.failure);
    else setTimeout(next, app.isSlow ? TIMEOUT_MS * 4 : 0);
  });

  const start = '<!doctype html><link rel="icon" href="data:,"><base href="/">';
  const head = TAGS({ manifest: 'img/mri-manifest.json', worker: `mri-sw.js?pages&timeout=${timeout}` });
  const links = `${start}<link rel="mri-manifest" href="up/mri-manifest.json">${head}`;
  app.get(
    '/account',
    onlyFor((user) => user !== 'guest'),
    (request, response) => response.send(`${links}<main data-ours>${userOf(request)}</main>`),
  );
  app.get('/me', (request, response) => response.redirect(`/users/${userOf(request)}`));
  app.get('/users/:user', (request, response) =>
    response.send(`${links}<main data-ours>${request.params.user}</main>`),
  );
  app.get('/show/*src', ({ params, query }, response) =>
    response.send(`${links}<mri-img src="${params.src.join('/')}" width="${query.width ?? 100}" alt=""></mri-img>`),
  );

  app.get('/img/mri-manifest.json', (_request, response) =>
    response.json({ version: 1, unlisted: true, template: '{path}?w={width}' }),
  );
  app.get('/img/etag.jpg', async (request, response) => response.type('jpg').send(await pictureOf(request)));
  app.get('/img/bare.jpg', async (request, response) => response.type('jpg').end(await pictureOf(request)));
  app.get('/img/file.jpg', (request, response) => response.sendFile(join(folder, `${userOf(request)}.jpg`)));
  app.get('/img/moved.jpg', (request, response) =>
    response.set('Cache-Control', 'private, no-store').redirect(`/files/${userOf(request)}.jpg`),
  );
  app.use('/files', express.static(folder, { maxAge: '1h' }));
  app.use(
    '/up/private/',
    onlyFor((user) => user === 'ann'),
  );
  app.use(
    imageHandler({
      source: folder,
      base: '/up/',
      cache: tempFolder(),
      quality: 80,
      avif: false,
      maxAge: hasCdn ? 60 : 0,
    }).middleware,
  );
  app.use(express.static(site.root));

  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  const lines = blocksOf('docs/reference/handler.md').find(({ language }) => language === 'nginx').text;
  const location = `location / { proxy_pass http://127.0.0.1:${server.address().port}; ${lines} }`;
  const cdn = hasCdn && (await startNginx(location, 'proxy_cache_path cache keys_zone=images:1m;'));
  const port = cdn ? cdn.port : server.address().port;
  test.after(() => (server.closeAllConnections(), server.close(), cdn && cdn.stop()));

  site.fault = (_path, request, response) => {
    const { url: path, method, headers } = request;
    httpRequest({ host: '127.0.0.1', port, path, method, headers, agent: false })
      .on('response', (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers)))
      .on('error', () => response.destroy())
      .end();
    return 'answered';
  };
  return Object.assign(app, { folder, port });
}
