import type { Plugin } from 'vite';
import { mayHaveImages } from '../rewrite/html/rewrite-pages.js';
import type { App } from './app.js';
import { isOurModule } from './chunks.js';
import { readTags } from './find-icons.js';
import { scriptTag } from './page-tags.js';

const TAG = /["'`<]mri-img["'`\s>]/;
const SCRIPT_MODULE = /\.([cm]?[jt]sx?|vue|svelte|mdx)(\?(?!.*type=style)|$)/;

/** Define the element: from each page, or where there is no page or it may not need that, from each module with the tag. */
export function elementPlugins(app: App): Plugin[] {
  const { tags = true, html = true } = app.options;
  const inPages: Plugin = {
    name: 'mri-img:element',
    transformIndexHtml: {
      order: 'pre',
      handler(text, { server, path }) {
        app.pages.set(path, text);
        if (!tags || (app.isElementOptional && !TAG.test(text))) return [];
        if (server) return [scriptTag('development')];
        if (app.startsWithIcons && !readTags(text).hasPictures) return [scriptTag('icons')];
        return [scriptTag(html && mayHaveImages(text) ? 'late' : 'now')];
      },
    },
  };
  const inModules: Plugin = {
    name: 'mri-img:element-in-modules',
    enforce: 'post',
    transform(code, id) {
      const hasTag = TAG.test(code) && SCRIPT_MODULE.test(id) && !isOurModule(id);
      if (!hasTag || !(process.env.VITEST || app.isElementOptional)) return undefined;
      return { code: `${code}\nimport 'mri-img';`, map: null };
    },
  };
  return [inPages, inModules];
}
