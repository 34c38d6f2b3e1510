import { cpSync, existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join, posix, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Plugin, ResolvedConfig } from 'vite';
import { digestOf } from '../build/digest.js';
import { build, type BuildOptions, type BuildResult } from '../build/index.js';
import { problemLines } from '../build/problem-lines.js';
import { readyFolder, readyScripts, readyWorker, SCRIPT_FILE, WORKER_FILE } from '../build/ready-files.js';
import { serveFolder } from '../build/serve-folder.js';
import { LEDGER_FILE } from '../build/write/ledger.js';
import { MANIFEST_FILE } from '../core/manifest/built-form.js';
import { MriError } from '../core/mri-error.js';
import type { AdoptOptions } from '../rewrite/site/options.js';
import { isPage } from '../rewrite/pipeline.js';
import { mayHaveImages, rewritePages } from '../rewrite/html/rewrite-pages.js';
import { ServedFolder } from '../rewrite/folder/served-folder.js';
import { progressPrinter } from '../cli/report.js';
import { adviceOnTags } from './advice.js';
import { DevelopmentImages } from './development-images.js';
import { BUILT_EVENT, isRelative, linkTags, scriptTag, siteBase, workerBase } from './page-tags.js';
import { sitePlugin } from './site-plugin.js';

export interface MriPluginOptions extends Omit<BuildOptions, 'source' | 'out' | 'onProgress'> {
  /** The folder of images, relative to Vite's root. `images` by default. */
  source?: string;
  /** Where they are served, below Vite's `base`. `img` by default. */
  path?: string;
  /** The ready worker's options, or `false` where the app has a worker of its own. */
  worker?: false | { pages?: boolean; images?: boolean; keepPrivate?: boolean; maxBytes?: number; timeout?: number };
  /** As `mri-img html`, which a build applies to its pages unless this is `false`. */
  html?: false | { img?: boolean };
  /** Where encoded pictures are kept, relative to Vite's root. `node_modules/.cache/mri-img` by default. */
  cache?: string;
  /** `false` where your page template has the tags. */
  tags?: boolean;
  /** Applies `mri-img site` to a build. With this and no folder of images, the element is left out. */
  site?: boolean | Pick<AdoptOptions, 'offline' | 'exclude' | 'cache' | 'report'>;
}

const OUR_MODULES = fileURLToPath(new URL('..', import.meta.url)).replaceAll('\\', '/');

/** Builds the images, defines the element, and links the manifest and the worker, in development and in production. */
export default function mriImg({
  source = 'images',
  path = 'img',
  worker = {},
  html = {},
  tags = true,
  site,
  cache,
  ...rest
}: MriPluginOptions = {}): Plugin[] {
  const folder = posix.join('/', path, '/').slice(1);
  const query = Object.entries(worker)
    .filter(([, value]) => value !== undefined && value !== false)
    .map(([name, value]) => (value === true ? name : `${name}=${value}`));
  const workerUrl = worker ? WORKER_FILE + (query.length ? '?' + query.join('&') : '') : undefined;
  const takesOverImg = !!html && !!html.img;
  let config: ResolvedConfig;
  let options: BuildOptions;
  /** Whether any page has come through Vite, and whether the app's own bundle has the element. */
  let hasPages = false;
  let isBundled = false;
  let development: DevelopmentImages | undefined;
  const cacheOf = ({ root, cacheDir }: Pick<ResolvedConfig, 'root' | 'cacheDir'>): string =>
    cache
      ? resolve(root, cache)
      : join(basename(dirname(cacheDir)) === 'node_modules' ? dirname(cacheDir) : cacheDir, '.cache/mri-img');

  function report({ errors, warnings }: Pick<BuildResult, 'errors' | 'warnings'>): void {
    for (const line of problemLines([...warnings, ...errors])) config.logger.warn(`mri-img: ${line}`);
  }

  /** Tags in a page template name the ready script. */
  const usesReadyScripts = (): boolean => !hasPages || !tags;

  function adviseOnTags(): void {
    if (!tags || hasPages || existsSync(join(config.root, 'index.html'))) return;
    const base = isRelative(config.base) ? '/' : config.base;
    const advice = adviceOnTags(
      base + folder + MANIFEST_FILE,
      workerUrl && workerBase(base) + workerUrl,
      base + SCRIPT_FILE,
    );
    if (advice) config.logger.warn(advice);
  }

  async function rewrite(dir: string, pages: string[]): Promise<void> {
    const result = await rewritePages(new ServedFolder(dir, siteBase(config.base)), pages, { takesOverImg, isBundled });
    report(result);
    if (result.errors.length) {
      throw new MriError('output-conflict', 'Some pages could not be rewritten, as listed above.');
    }
  }

  const element: Plugin = {
    name: 'mri-img:element',
    transformIndexHtml: {
      order: 'pre',
      handler(text, { server }) {
        hasPages = true;
        if (!tags) return [];
        if (server) return [scriptTag('development')];
        const hasImages = html && mayHaveImages(text, takesOverImg);
        return [scriptTag(hasImages ? 'late' : 'now')];
      },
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
        out: join(cacheOf(config), 'vite', digestOf([basename(config.root), source, folder].join())),
      };
    },

    configureServer(server) {
      let builds = 0;
      const images = (development = new DevelopmentImages(
        { ...options, out: options.out + '-development' },
        cacheOf(config),
        {
          built(result) {
            report(result);
            if (builds++) server.ws.send(BUILT_EVENT, config.base + folder + MANIFEST_FILE);
          },
          failed: (error) => config.logger.error(`mri-img: ${(error as Error).message}`),
        },
      ));
      server.middlewares.use(
        config.base + folder,
        (request, response, next) => void images.serve(request, response, next),
      );
      if (worker) {
        server.middlewares.use(config.base + WORKER_FILE, (_request, response) => {
          response
            .writeHead(200, { 'content-type': 'text/javascript', 'cache-control': 'no-cache' })
            .end(readyWorker([], 'development'));
        });
      }
      // For tags in a page template. The worker's route above comes first.
      const scripts = serveFolder(readyFolder('browser-dev'));
      server.middlewares.use(config.base, (request, response, next) => {
        if (/^\/mri-img(\.js|\/[\w-]+\.js)$/.test(request.url ?? '')) scripts(request, response, next);
        else next();
      });
      if (config.appType === 'custom') adviseOnTags();
    },

    buildStart() {
      // For `vite build --watch`. The development server has a watcher of ours.
      if (config.command === 'build' && existsSync(options.source)) this.addWatchFile(options.source);
    },

    closeBundle: () => development?.close(),

    transformIndexHtml: {
      order: 'post',
      handler: (_html, page) => (tags ? linkTags(config.base, page.path, folder + MANIFEST_FILE, workerUrl) : []),
    },

    async generateBundle(_output, bundle) {
      adviseOnTags();
      if (this.environment?.config.consumer === 'server') return;
      const result = await build({
        ...options,
        onProgress: config.logLevel === 'silent' ? undefined : progressPrinter(),
      });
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
      isBundled = ours.length > 0;
      const paths = ours.map(({ fileName }) => fileName);
      const code = ours.map((chunk) => chunk.code);
      if (usesReadyScripts()) {
        paths.push(...readyScripts());
        code.push(readFileSync(readyFolder('browser') + WORKER_FILE, 'utf8'));
      }
      const source = readyWorker(paths, digestOf(code.join()));
      if (worker) this.emitFile({ type: 'asset', fileName: WORKER_FILE, source });
    },

    async writeBundle({ dir }, bundle) {
      if (this.environment?.config.consumer === 'server') return;
      cpSync(options.out, join(dir!, folder), {
        recursive: true,
        filter: (file) => basename(file) !== LEDGER_FILE,
      });
      if (usesReadyScripts()) {
        for (const path of readyScripts()) {
          if (!(path in bundle)) cpSync(readyFolder('browser') + path, join(dir!, path));
        }
      }
      if (html) await rewrite(dir!, Object.keys(bundle).filter(isPage));
    },
  };

  if (!site) return [element, images];
  const apply: Plugin['apply'] = ({ root = '' }) => existsSync(resolve(root, source));
  const { avif, quality, maxPixels } = rest;
  return [
    { ...element, apply },
    { ...images, apply },
    sitePlugin({ avif, quality, maxPixels, ...(site === true ? {} : site) }, cacheOf),
  ];
}
