// Lets vite-plugin-pwa make the app's one Service Worker, with our route in it.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Plugin, ResolvedConfig } from 'vite';
import type { Scripts } from '../../core/protocol/protocol.js';
import { digestOf } from '../store/digest.js';
import { readyFolder, SITE_WORKER, WORKER_FILE } from '../build/ready-files.js';
import { FILES_FOLDER } from '../../core/manifest/built-form.js';
import { MriError } from '../../core/mri-error.js';
import { SITE_FILES_FOLDER } from '../../core/protocol/site-listing.js';
import { isForServer, type App } from './app.js';
import { chunkList, underBase } from './chunks.js';
import { SCRIPT_HEADERS } from './worker-plugin.js';

const ROUTE_FILE = 'mri-route.js';
/** Workbox's own, which an option of ours would otherwise replace. */
const DEFAULT_GLOBS = { globPatterns: ['**/*.{js,wasm,css,html}'], globIgnores: ['**/node_modules/**/*'] };

interface WorkboxOptions {
  globDirectory?: string;
  globPatterns?: string[];
  globIgnores?: string[];
  importScripts?: string[];
}

/** The value of vite-plugin-pwa's `integration` option. */
export interface PwaIntegration {
  configureOptions(config: Pick<ResolvedConfig, 'plugins'>, options: object): void;
  beforeBuildServiceWorker(options: object): void;
}

const asGlob = (path: string): string => path.replace(/[()[\]{}*?!+@|]/g, '\\$&');

/** The precache has the chunks that every page needs. */
const scriptsOf = ({ output: { lazyChunks: lazy }, config }: App): Scripts => ({
  release: digestOf(lazy.join()),
  ...underBase({ needed: [], lazy }, config.base),
});

function routeScript(app: App): string {
  const { options, hasElement, config } = app;
  const { worker, site } = options;
  const { maxBytes, timeout, keepPrivate } = worker || {};
  const isBuild = config.command === 'build';
  const route = `const MRI_ROUTE_OPTIONS = ${JSON.stringify({ maxBytes, timeout, keepPrivate })}, MRI_SCRIPTS = ${JSON.stringify(scriptsOf(app))};
${readFileSync(readyFolder('vite') + ROUTE_FILE, 'utf8')}\n`;
  return (hasElement || !isBuild ? route : '') + (site && isBuild ? `importScripts('${SITE_WORKER}');\n` : '');
}

function adjustPrecache(options: WorkboxOptions, { output }: App): void {
  const { globPatterns = DEFAULT_GLOBS.globPatterns, globIgnores = DEFAULT_GLOBS.globIgnores } = options;
  const siteFiles = join(options.globDirectory!, SITE_FILES_FOLDER);
  const siteManifests = existsSync(siteFiles) ? readdirSync(siteFiles).filter((name) => name.endsWith('.json')) : [];
  const added = [output.icons, output.importsManifest ?? [], siteManifests.map((name) => SITE_FILES_FOLDER + name)];
  options.globPatterns = [...globPatterns, ...added.flat().map(asGlob)];
  options.globIgnores = [
    ...globIgnores,
    `**/${FILES_FOLDER}**`,
    `**/${SITE_FILES_FOLDER}*.{avif,webp,jpg,png,gif}`,
    ...[output.route ?? [], SITE_WORKER, output.lazyChunks.flatMap((chunk) => chunk.slice(1))].flat().map(asGlob),
  ];
}

/**
 * Give it to vite-plugin-pwa, as `VitePWA({ integration: pwaIntegration() })`. The generated worker then keeps the variants
 * that are shown. The precache gains the imported icons, and leaves out variants and our lazy chunks, which are kept once they are used.
 */
export function pwaIntegration(): PwaIntegration {
  let app: App | undefined;
  return {
    configureOptions({ plugins }, options) {
      const given = options as { strategies?: string; disable?: boolean; devOptions?: { enabled?: boolean } };
      app = plugins.find(({ name }) => name === 'mri-img')?.api as App | undefined;
      if (!app || given.disable) return;
      app.pwa = { strategy: given.strategies ?? 'generateSW', isInDevelopment: !!given.devOptions?.enabled };
    },
    beforeBuildServiceWorker(options) {
      if (!app?.pwa) throw new MriError('bad-option', "pwaIntegration() needs mriImg() among Vite's plugins. Add it.");
      const { workbox, injectManifest } = options as Record<'workbox' | 'injectManifest', WorkboxOptions>;
      const isGenerated = app.pwa.strategy === 'generateSW';
      if (app.config.command === 'build') adjustPrecache(isGenerated ? workbox : injectManifest, app);
      if (isGenerated) {
        workbox.importScripts = [...new Set([app.output.route ?? ROUTE_FILE, ...(workbox.importScripts ?? [])])];
      } else {
        // The app's worker is built next, with these constants.
        Object.assign(app.config.define!, { MRI_SCRIPTS: JSON.stringify(scriptsOf(app)) });
      }
    },
  };
}

/** Whether a script in the output's root, where a worker has to be, has our route. Only that code adds up the pinned bytes. */
function hasOwnRoute({ root, build }: ResolvedConfig): boolean {
  const folder = resolve(root, build.outDir);
  const scripts = existsSync(folder) ? readdirSync(folder).filter((name) => /\.m?js$/.test(name)) : [];
  return scripts.some(
    (name) => name !== WORKER_FILE && readFileSync(join(folder, name), 'utf8').includes('pinnedBytes:'),
  );
}

function adviceOnPwa({ config, pwa, options, hasElement }: App): string | undefined {
  const api = config.plugins.find(({ name }) => name === 'vite-plugin-pwa')?.api as { disabled?: boolean } | undefined;
  if (!api || api.disabled || pwa?.strategy === 'generateSW') return undefined;
  if (pwa && hasElement && !hasOwnRoute(config)) {
    return "Your Service Worker keeps no images. At its top, import { registerImageRoute } from 'mri-img/sw' and call it.";
  }
  if (pwa || (options.worker === false && hasOwnRoute(config))) return undefined;
  return "vite-plugin-pwa makes this app's Service Worker, which would keep no images. Import { pwaIntegration } from 'mri-img/vite', and add `integration: pwaIntegration()` to the options of VitePWA().";
}

/** Our side of `pwaIntegration()`. It says what to add where that is missing. */
export function pwaPlugin(app: App): Plugin {
  return {
    name: 'mri-img:pwa',
    config: () => ({ define: {} }),

    configureServer(server) {
      if (!app.pwa?.isInDevelopment) return;
      server.middlewares.use(app.config.base + ROUTE_FILE, (_request, response) => {
        response.writeHead(200, SCRIPT_HEADERS).end(routeScript(app));
      });
    },

    generateBundle(_output, bundle) {
      if (isForServer(this) || !app.pwa) return;
      const { output } = app;
      output.lazyChunks = chunkList(bundle).lazy;
      if (app.pwa.strategy !== 'generateSW') return;
      const source = routeScript(app);
      output.route = ROUTE_FILE.replace('.', `-${digestOf(source).slice(0, 8)}.`);
      this.emitFile({ type: 'asset', fileName: output.route, source });
    },

    closeBundle: {
      order: 'post',
      sequential: true,
      handler(error) {
        const isDone = !error && app.config.command === 'build' && !isForServer(this);
        const advice = isDone && adviceOnPwa(app);
        if (advice) app.config.logger.warn(`mri-img: [worker-conflict] ${advice}`);
      },
    },
  };
}
