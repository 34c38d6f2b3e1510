import { cpSync, existsSync } from 'node:fs';
import { basename, join, posix, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { HtmlTagDescriptor, Plugin, ResolvedConfig } from 'vite';
import { digestOf } from '../build/digest.js';
import { build, watch, type BuildOptions, type BuildResult } from '../build/index.js';
import { problemLines } from '../build/problem-lines.js';
import { readyWorker, WORKER_FILE } from '../build/ready-files.js';
import { serveFolder } from '../build/serve-folder.js';
import { LEDGER_FILE } from '../build/write/ledger.js';
import { MANIFEST_FILE } from '../core/built-form.js';
import { MriError } from '../core/mri-error.js';
import { MANIFEST_TYPE } from '../core/protocol.js';

export interface MriPluginOptions extends Omit<BuildOptions, 'source' | 'out' | 'onProgress'> {
  /** The folder of images, relative to Vite's root. `images` by default. */
  source?: string;
  /** Where they are served, below Vite's `base`. `img` by default. */
  path?: string;
  /** The ready worker's options, or `false` where the app has a worker of its own. */
  worker?: false | { pages?: boolean; keepPrivate?: boolean; maxBytes?: number; timeout?: number };
}

const OUR_MODULES = fileURLToPath(new URL('..', import.meta.url)).replaceAll('\\', '/');
const BUILT_EVENT = 'mri-img:built';

/** The worker would serve the reload from the manifest that it has, so it is first told to fetch the new one. */
const RELOAD_ON_BUILD = `import.meta.hot?.on('${BUILT_EVENT}', (url) => fetch(url + '?mri=fresh', { headers: { accept: '${MANIFEST_TYPE}' } }).finally(() => location.reload()));`;

/** Builds the images, defines the element, and links the manifest and the worker, in development and in production. */
export default function mriImg({
  source = 'images',
  path = 'img',
  worker = {},
  ...rest
}: MriPluginOptions = {}): Plugin[] {
  const folder = posix.join('/', path, '/').slice(1);
  const query = Object.entries(worker)
    .filter(([, value]) => value !== undefined && value !== false)
    .map(([name, value]) => (value === true ? name : `${name}=${value}`));
  const workerUrl = WORKER_FILE + (query.length ? '?' + query.join('&') : '');
  let config: ResolvedConfig;
  let options: BuildOptions;
  let stopWatching: (() => Promise<void>) | undefined;

  function report({ errors, warnings }: BuildResult): void {
    for (const line of problemLines([...warnings, ...errors])) config.logger.warn(`mri-img: ${line}`);
  }

  const element: Plugin = {
    name: 'mri-img:element',
    transformIndexHtml: {
      order: 'pre',
      handler: (_html, { server }) => [
        {
          tag: 'script',
          attrs: { type: 'module' },
          children: `import 'mri-img';${server ? RELOAD_ON_BUILD : ''}`,
          injectTo: 'head',
        },
      ],
    },
  };

  const images: Plugin = {
    name: 'mri-img',
    config: () => ({ optimizeDeps: { include: ['mri-img'] } }),

    configResolved(resolved) {
      config = resolved;
      options = {
        ...rest,
        source: resolve(config.root, source),
        out: join(config.cacheDir, 'mri-img', digestOf(folder)),
      };
    },

    async configureServer(server) {
      stopWatching = await watch(options, {
        built(result) {
          report(result);
          if (stopWatching) server.ws.send(BUILT_EVENT, config.base + folder + MANIFEST_FILE);
        },
        failed: (error) => config.logger.error(`mri-img: ${(error as Error).message}`),
      });
      server.middlewares.use(config.base + folder, serveFolder(options.out));
      if (worker) {
        server.middlewares.use(config.base + WORKER_FILE, (_request, response) => {
          response
            .writeHead(200, { 'content-type': 'text/javascript', 'cache-control': 'no-cache' })
            .end(readyWorker([], 'development'));
        });
      }
    },

    buildStart() {
      // For `vite build --watch`. The development server has a watcher of ours.
      if (config.command === 'build' && existsSync(options.source)) this.addWatchFile(options.source);
    },

    closeBundle: () => stopWatching?.(),

    transformIndexHtml: {
      order: 'post',
      handler(_html, page): HtmlTagDescriptor[] {
        const isRelative = !/^(\/|\w+:)/.test(config.base);
        const base = isRelative ? posix.join(posix.relative(posix.dirname(page.path), '/'), './') : config.base;
        const link = (rel: string, href: string): HtmlTagDescriptor => ({
          tag: 'link',
          attrs: { rel, href },
          injectTo: 'head',
        });
        // A worker must come from the page's own origin, also where `base` names a CDN.
        const workerLink = link('mri-worker', (/^(\w+:)?\/\//.test(base) ? '/' : base) + workerUrl);
        return [link('mri-manifest', base + folder + MANIFEST_FILE), ...(worker ? [workerLink] : [])];
      },
    },

    async generateBundle(_output, bundle) {
      if (this.environment?.config.consumer === 'server') return;
      const result = await build(options);
      report(result);
      if (result.errors.length) {
        throw new MriError(
          'source-unreadable',
          `Some images could not be built: ${result.errors.map(({ file }) => file).join(', ')}`,
        );
      }
      const ours = Object.values(bundle).flatMap((file) =>
        file.type === 'chunk' && file.moduleIds.some((id) => id.startsWith(OUR_MODULES)) ? file : [],
      );
      const scripts = readyWorker(
        ours.map(({ fileName }) => fileName),
        digestOf(ours.map(({ code }) => code).join()),
      );
      if (worker) this.emitFile({ type: 'asset', fileName: WORKER_FILE, source: scripts });
    },

    writeBundle({ dir }) {
      if (this.environment?.config.consumer === 'server') return;
      cpSync(options.out, join(dir!, folder), {
        recursive: true,
        filter: (file) => basename(file) !== LEDGER_FILE,
      });
    },
  };

  return [element, images];
}
