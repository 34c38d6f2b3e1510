// Renders an example's app on the server, into its built page.
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'vite';

const root = process.argv[2];
const vite = await createServer({
  root,
  server: { middlewareMode: true, ws: false },
  optimizeDeps: { noDiscovery: true },
});
const { render } = await vite.ssrLoadModule('/server');
const html = await render();
await vite.close();
const page = `${root}/dist/index.html`;
writeFileSync(
  page,
  readFileSync(page, 'utf8').replace('<!--app-->', () => html),
);
