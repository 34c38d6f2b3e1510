import type { BuildOptions } from '../build/options.js';
import type { AdoptOptions } from '../rewrite/site/options.js';

export interface MriPluginOptions extends Omit<BuildOptions, 'source' | 'out' | 'cache' | 'onProgress'> {
  /** A folder of images, relative to Vite's root. By default it is `images`, if there is one. */
  source?: string;
  /** Where they are served, below Vite's `base`. `img` by default. */
  path?: string;
  /** `false` makes no variants of the pictures that the app imports. */
  imports?: boolean;
  /** The ready worker's options, or `false` where the app has a worker of its own. */
  worker?: false | { pages?: boolean; images?: boolean; keepPrivate?: boolean; maxBytes?: number; timeout?: number };
  /** As `mri-img html`, which a build applies to its pages unless this is `false`. */
  html?: boolean;
  /** Where encoded pictures are kept, relative to Vite's root. `node_modules/.cache/mri-img` by default. */
  cache?: string;
  /** `false` where your page template has the tags. */
  tags?: boolean;
  /** Applies `mri-img site` to a build. With this and no folder of images, the element is added only if the app uses it. */
  site?: boolean | Pick<AdoptOptions, 'offline' | 'exclude' | 'cache' | 'report'>;
}
