import type { Plugin, ResolvedConfig } from 'vite';
import { problemLines } from '../build/problem-lines.js';
import { progressPrinter } from '../cli/report.js';
import { MriError } from '../core/mri-error.js';
import { adoptSite } from '../server/adopt-site.js';
import type { AdoptOptions } from '../rewrite/site/options.js';
import { summaryOf } from '../rewrite/site/summary.js';
import { siteBase } from './page-tags.js';

/** Applies `mri-img site` to what a build has written. */
export function sitePlugin(
  options: AdoptOptions,
  cacheOf: (config: Pick<ResolvedConfig, 'root' | 'cacheDir'>) => string,
): Plugin {
  return {
    name: 'mri-img:site',
    apply: 'build',
    writeBundle: {
      order: 'post',
      sequential: true,
      async handler({ dir }) {
        const { config } = this.environment;
        const { base, logger, consumer, logLevel } = config;
        if (consumer === 'server') return;
        const result = await adoptSite(dir!, {
          cache: cacheOf(config),
          onProgress: logLevel === 'silent' ? undefined : progressPrinter(),
          ...options,
          base: siteBase(base),
        });
        for (const line of problemLines([...result.warnings, ...result.errors])) logger.warn(`mri-img: ${line}`);
        logger.info(`mri-img: ${summaryOf(result)}`);
        if (result.errors.length) {
          throw new MriError('output-conflict', 'Some files could not be rewritten, as listed above.');
        }
      },
    },
  };
}
