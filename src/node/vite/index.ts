import type { Plugin } from 'vite';
import { App, emptyOutput, isForServer } from './app.js';
import { ourChunks } from './chunks.js';
import { elementPlugins } from './element-plugins.js';
import { folderPlugin } from './folder-plugin.js';
import { iconsPlugins } from './icons-plugins.js';
import { importsPlugins } from './imports-plugins.js';
import type { MriPluginOptions } from './options.js';
import { pagesPlugin } from './pages-plugin.js';
import { pwaPlugin } from './pwa.js';
import { sitePlugin } from './site-plugin.js';
import { workerPlugin } from './worker-plugin.js';

export type { MriPluginOptions };
export { pwaIntegration, type PwaIntegration } from './pwa.js';

/** Builds the images, defines the element, and links the manifests and the worker, in development and in production. */
export default function mriImg(options: MriPluginOptions = {}): Plugin[] {
  const app = new App(options);
  const main: Plugin = {
    name: 'mri-img',
    api: app,
    config: () => ({ optimizeDeps: { include: ['mri-img'] } }),
    configResolved(config) {
      app.config = config;
    },
    generateBundle(_output, bundle) {
      if (isForServer(this)) return;
      app.output = { ...emptyOutput(), isBundled: ourChunks(bundle).length > 0 };
    },
  };
  // Each plugin uses what those before it have put in `app.output`.
  return [
    main,
    ...iconsPlugins(app),
    ...elementPlugins(app),
    folderPlugin(app),
    ...(options.imports === false ? [] : importsPlugins(app)),
    workerPlugin(app),
    pwaPlugin(app),
    pagesPlugin(app),
    ...(options.site ? [sitePlugin(app)] : []),
  ];
}
