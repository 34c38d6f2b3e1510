import type { Plugin } from 'vite';
import { MriError } from '../../core/mri-error.js';
import { adoptSite } from '../markup/adopt-site.js';
import { summaryOf } from '../rewrite/site/summary.js';
import { isForServer, type App } from './app.js';
import { siteBase } from './page-tags.js';

/** Applies `mri-img site` to what a build has written. */
export function sitePlugin(app: App): Plugin {
  return {
    name: 'mri-img:site',
    apply: 'build',
    writeBundle: {
      order: 'post',
      sequential: true,
      async handler({ dir }) {
        if (isForServer(this)) return;
        const { avif, quality, maxPixels, onProgress } = app.buildOptions;
        const { site } = app.options;
        // Our route then takes in the site's worker, so there is nothing for the user to add.
        const isInPwa = app.pwa?.strategy === 'generateSW';
        const result = await adoptSite(dir!, {
          ...{ avif, quality, maxPixels, onProgress, cache: app.cache },
          ...(typeof site === 'object' && site),
          ...(isInPwa && { offline: true }),
          base: siteBase(app.config.base),
        });
        app.report({
          ...result,
          warnings: result.warnings.filter(({ code }) => !isInPwa || code !== 'worker-conflict'),
        });
        app.config.logger.info(`mri-img: ${summaryOf(result)}`);
        if (result.errors.length) {
          throw new MriError('output-conflict', 'Some files could not be rewritten, as listed above.');
        }
      },
    },
  };
}
