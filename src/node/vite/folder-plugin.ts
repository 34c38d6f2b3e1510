import { existsSync } from 'node:fs';
import type { Plugin } from 'vite';
import { build } from '../build/index.js';
import { LEDGER_FILE } from '../build/write/ledger.js';
import { OutputFolder } from '../store/output-folder.js';
import { MriError } from '../../core/mri-error.js';
import { isForServer, type App } from './app.js';
import { DevelopmentImages } from './development-images.js';
import { BUILT_EVENT } from './page-tags.js';

/** Builds and serves the folder of images. */
export function folderPlugin(app: App): Plugin {
  let development: DevelopmentImages | undefined;
  return {
    name: 'mri-img:folder',

    configureServer(server) {
      const { config, buildOptions } = app;
      let builds = 0;
      const images = new DevelopmentImages(
        { ...buildOptions, out: buildOptions.out + '-development' },
        {
          built(result) {
            app.report(result);
            if (builds++) server.ws.send(BUILT_EVENT, config.base + app.folderManifest!);
          },
          failed: (error) => config.logger.error(`mri-img: ${(error as Error).message}`),
        },
      );
      development = images;
      server.middlewares.use(config.base + app.folder, (request, response, next) => {
        if (app.hasFolder) void images.serve(request, response, next);
        else next();
      });
    },

    buildStart() {
      // For `vite build --watch`. The development server has a watcher of ours.
      const { source } = app.buildOptions;
      if (app.config.command === 'build' && existsSync(source)) this.addWatchFile(source);
    },

    async generateBundle() {
      if (isForServer(this) || !app.hasFolder) return;
      const result = await build(app.buildOptions);
      app.report(result);
      if (result.errors.length) {
        throw new MriError(
          'source-unreadable',
          `Some images could not be built: ${result.errors.map(({ file }) => file).join(', ')}`,
        );
      }
    },

    writeBundle({ dir }) {
      if (isForServer(this) || !app.hasFolder) return;
      new OutputFolder(dir!).copyFolder(app.folder, app.buildOptions.out, (name) => name === LEDGER_FILE);
    },

    closeBundle: () => development?.close(),
  };
}
