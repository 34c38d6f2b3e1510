import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Plugin } from 'vite';
import { digestOf } from '../store/digest.js';
import {
  assertReplaceable,
  readyFolder,
  readyList,
  readyScripts,
  readyWorker,
  WORKER_FILE,
} from '../build/ready-files.js';
import { serveFolder } from '../build/serve-folder.js';
import { OutputFolder } from '../store/output-folder.js';
import { isForServer, type App } from './app.js';
import { chunkList, ourChunks, underBase } from './chunks.js';

/** The ready worker's URL below Vite's `base`. There is none where the app has another worker. */
export function workerUrl({ options, pwa, config, hasOnlyBundledIcons }: App): string | undefined {
  const { worker = !hasOnlyBundledIcons && {} } = options;
  if (!worker || (pwa && (config.command === 'build' || pwa.isInDevelopment))) return undefined;
  const query = Object.entries(worker)
    .filter(([, value]) => value !== undefined && value !== false)
    .map(([name, value]) => (value === true ? name : `${name}=${value}`));
  return WORKER_FILE + (query.length ? '?' + query.join('&') : '');
}

export const SCRIPT_HEADERS = { 'content-type': 'text/javascript', 'cache-control': 'no-cache' };

/** Serves and emits the ready worker, and the ready scripts where a page template names those. */
export function workerPlugin(app: App): Plugin {
  return {
    name: 'mri-img:worker',

    configureServer(server) {
      const { base } = app.config;
      if (workerUrl(app)) {
        server.middlewares.use(base + WORKER_FILE, (_request, response) => {
          response.writeHead(200, SCRIPT_HEADERS).end(readyWorker({ release: 'development', needed: [], lazy: [] }));
        });
      }
      const scripts = serveFolder(readyFolder('browser-dev'));
      server.middlewares.use(base, (request, response, next) => {
        if (/^\/mri-(icon|img|img\/[\w-]+)\.js$/.test(request.url ?? '')) scripts(request, response, next);
        else next();
      });
    },

    generateBundle(_output, bundle) {
      if (isForServer(this) || !app.hasElement || !workerUrl(app)) return;
      const { config, output, backendRoot, writesTags } = app;
      const lists = [chunkList(bundle), ...(writesTags ? [] : [readyList()])];
      const contents = [...ourChunks(bundle).map(({ code }) => code), ...output.icons];
      if (!writesTags) contents.push(readFileSync(readyFolder('browser') + WORKER_FILE, 'utf8'));
      const needed = [...lists.flatMap((list) => list.needed), ...output.icons];
      const chunks = underBase({ needed, lazy: lists.flatMap((list) => list.lazy) }, config.base);
      const source = readyWorker({ release: digestOf(contents.join()), ...chunks });
      this.emitFile({ type: 'asset', fileName: WORKER_FILE, source });
      if (backendRoot) {
        assertReplaceable(join(backendRoot, WORKER_FILE));
        new OutputFolder(backendRoot).write(WORKER_FILE, source);
      }
    },

    writeBundle({ dir }, bundle) {
      if (isForServer(this) || !app.hasElement || app.writesTags) return;
      for (const path of readyScripts()) {
        if (!(path in bundle)) new OutputFolder(dir!).copy(path, readyFolder('browser') + path);
      }
    },
  };
}
