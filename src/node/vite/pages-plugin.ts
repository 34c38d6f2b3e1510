import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Plugin } from 'vite';
import { SCRIPT_FILE } from '../build/ready-files.js';
import { MriError } from '../../core/mri-error.js';
import { ServedFolder } from '../rewrite/folder/served-folder.js';
import { rewritePages } from '../rewrite/html/rewrite-pages.js';
import { isPage } from '../rewrite/pipeline.js';
import { adviceOnTags } from './advice.js';
import { IMPORTS_MANIFEST, isForServer, type App } from './app.js';
import { isRelative, linkTags, siteBase, workerBase } from './page-tags.js';
import { workerUrl } from './worker-plugin.js';

/** Links the manifests and the worker in each page, and applies `mri-img html` to a build. */
export function pagesPlugin(app: App): Plugin {
  const { tags = true, html = true, imports = true } = app.options;
  const manifests = (): string[] => [app.folderManifest ?? [], app.output.importsManifest ?? []].flat();

  function adviseOnTags(): void {
    const { root, base: given, logger } = app.config;
    if (!tags || app.pages.size || app.isElementOptional || existsSync(join(root, 'index.html'))) return;
    const base = isRelative(given) ? '/' : given;
    const worker = workerUrl(app);
    const advice = adviceOnTags({
      manifests: app.folderManifest ? [base + app.folderManifest] : [],
      importsManifest: imports ? base + IMPORTS_MANIFEST : undefined,
      worker: worker && (app.backendRoot ? '/' : workerBase(base)) + worker,
      script: base + SCRIPT_FILE,
    });
    if (advice) logger.warn(advice);
  }

  return {
    name: 'mri-img:pages',

    configureServer() {
      if (app.config.appType === 'custom') adviseOnTags();
    },

    transformIndexHtml: {
      order: 'post',
      handler: (_html, { path, server }) =>
        tags && (server || app.hasElement) ? linkTags(app.config.base, path, manifests(), workerUrl(app)) : [],
    },

    generateBundle: adviseOnTags,

    async writeBundle({ dir }, bundle) {
      if (isForServer(this) || !html || !app.hasElement) return;
      const site = new ServedFolder(dir!, siteBase(app.config.base));
      const pages = Object.keys(bundle).filter(isPage);
      const result = await rewritePages(site, pages, {
        isBundled: app.output.isBundled,
        bundledSet: async (prefix) => app.sets.get(prefix)?.read(),
      });
      app.report(result);
      if (result.errors.length) {
        throw new MriError('output-conflict', 'Some pages could not be rewritten, as listed above.');
      }
    },
  };
}
