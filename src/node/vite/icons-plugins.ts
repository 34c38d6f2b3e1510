// Named icons. Those that the code names go into its chunks, and a set is published only for names that come from data.
import { posix } from 'node:path';
import type { Plugin, Rollup } from 'vite';
import { FILES_FOLDER, MANIFEST_FILE } from '../../core/manifest/built-form.js';
import { BUNDLED_ICONS, splitIcon } from '../../core/manifest/icon-set.js';
import { MriError } from '../../core/mri-error.js';
import { writeSvg } from '../../core/shapes/write-shapes.js';
import { reasonOf } from '../build/problems.js';
import { isRemote } from '../build/read-manifest-file.js';
import { serveFolder } from '../build/serve-folder.js';
import { attribute, isLink, ParsedPage } from '../rewrite/page/parsed-page.js';
import { OutputFolder } from '../store/output-folder.js';
import { isForServer, type App } from './app.js';
import { isOurModule } from './chunks.js';
import { namesIn, readTags, type TagUse } from './find-icons.js';
import { builtSet, findSets } from './icon-sets.js';
import { isRelative } from './page-tags.js';

const NOT_CODE = /^\0|\.(css|s[ac]ss|less|styl|svg)(\?|$)|\.html$|[?&](type=style|raw|url)\b/;

/** It links each set that the page does not. `hrefOf` gives a JavaScript expression. */
function linkCode({ sets }: App, hrefOf: (path: string) => string): string {
  const pairs = [...sets].flatMap(([prefix, { path }]) => (path ? `[${JSON.stringify(prefix)},${hrefOf(path)}]` : []));
  return `if (globalThis.document) for (const [prefix, href] of [${pairs.join()}]) {
  if (document.querySelector(\`link[data-prefix="\${prefix}"]\`)) continue;
  document.head.appendChild(Object.assign(document.createElement('link'), { rel: 'mri-manifest', href })).dataset.prefix = prefix;
}`;
}

function inBuilds(app: App): Plugin[] {
  /** By module or page. */
  const tags = new Map<string, TagUse>();
  const names = new Map<string, Map<string, boolean>>();
  /** Whether the app's own code links manifests, and so may know sets that we do not. */
  let hasOwnLinks = false;
  let needsSets = false;

  /** The SVG of an icon that needs no request. Throws for a wrong name, if that is sure to be meant as an icon's. */
  async function svgOf(icon: string, isSure: boolean, id: string): Promise<string | undefined> {
    const set = app.sets.get(splitIcon(icon)[0]);
    try {
      if (!set && app.writesTags && !hasOwnLinks && tags.get(id)?.icons.includes(icon)) {
        const known = [...app.sets.keys()].map((prefix) => `"${prefix}:"`).join(', ') || 'none';
        throw new MriError(
          'unknown-icon',
          `"${icon}" is of no known set (${known}). Correct it, or install its @iconify-json package.`,
        );
      }
      const found = (await set?.read())?.find(icon);
      needsSets ||= !!found && !found.isWhole;
      return found?.isWhole ? writeSvg(found.shapes!) : undefined;
    } catch (error) {
      if (!(error instanceof MriError)) throw error;
      if (error.code === 'unknown-icon' && isSure) {
        throw new MriError(error.code, `${id}: ${reasonOf(error)}`);
      }
      if (error.code !== 'unknown-icon') {
        app.config.logger.warnOnce(`mri-img: ${error.message} Its icons load on demand.`);
      }
      return undefined;
    }
  }

  /** By module or page: the icons that it names. */
  const found = new Map<string, [icon: string, svg: string][]>();

  const asWritten: Plugin = {
    name: 'mri-img:icons-as-written',
    apply: 'build',
    enforce: 'pre',
    buildStart() {
      app.sets = findSets(app);
    },
    transformIndexHtml: {
      order: 'pre',
      handler(text, { filename }) {
        tags.set(filename, readTags(text));
        names.set(filename, new Map(tags.get(filename)!.icons.map((icon) => [icon, true])));
        for (const link of new ParsedPage(text).tags.filter((tag) => isLink(tag, 'mri-manifest'))) {
          const [prefix, href = ''] = [attribute(link, 'data-prefix'), attribute(link, 'href')];
          if (prefix && isRemote(href)) app.sets.set(prefix, builtSet(href));
          else hasOwnLinks ||= !app.sets.has(prefix ?? '');
        }
      },
    },
    transform(code, id) {
      // A query names a part of a page or a component, which has been read whole.
      if (NOT_CODE.test(id) || id.includes('?') || isOurModule(id) || !code.includes('mri-')) return;
      hasOwnLinks ||= /mri-manifest|\bmanifests\b/.test(code);
      tags.set(id, readTags(code));
    },
  };

  const compiled: Plugin = {
    name: 'mri-img:icons',
    apply: 'build',
    enforce: 'post',
    transform(code, id) {
      const use = tags.get(id);
      if (NOT_CODE.test(id) || isOurModule(id) || isForServer(this) || (!use && id.includes('/node_modules/'))) {
        return undefined;
      }
      if (app.sets.size || use?.icons.length) names.set(id, namesIn(code));
      const entry = use?.hasPictures && app.startsWithIcons ? `import 'mri-img';` : '';
      const forIcons = use?.icons.length ? `import 'mri-img/icon';` : '';
      return entry + forIcons ? { code: `${code}\n${entry}${forIcons}`, map: null } : undefined;
    },

    async renderStart() {
      const uses = [...tags.values()];
      const isFromData = uses.some((use) => use.isFromData);
      const hasIcons = isFromData || uses.some(({ icons }) => icons.length);
      needsSets = isFromData;
      found.clear();
      // Another library's components may take the same names.
      for (const [id, named] of hasIcons && !isForServer(this) ? names : []) {
        const icons: [string, string][] = [];
        for (const [icon, isSure] of named) {
          const svg = await svgOf(icon, isSure, id);
          if (svg) icons.push([icon, svg]);
        }
        if (icons.length) found.set(id, icons);
      }
      app.hasOnlyBundledIcons =
        app.startsWithIcons &&
        found.size > 0 &&
        !needsSets &&
        !hasOwnLinks &&
        !uses.some(({ hasPictures }) => hasPictures);
    },

    intro({ moduleIds, facadeModuleId, isEntry, fileName }: Rollup.RenderedChunk) {
      if (isForServer(this)) return '';
      const icons = [...moduleIds, facadeModuleId ?? ''].flatMap((id) => found.get(id) ?? []);
      const table = `globalThis[Symbol.for('${BUNDLED_ICONS}')] ??= {}`;
      const { base } = app.config;
      const hrefOf = (path: string): string =>
        isRelative(base)
          ? `new URL(${JSON.stringify(posix.relative(posix.dirname(fileName), path))}, import.meta.url).href`
          : JSON.stringify(base + path);
      const hasTags = isEntry || moduleIds.some((id) => tags.has(id) || id.endsWith('/browser/element/mri-img.js'));
      return (
        (icons.length ? `Object.assign(${table}, ${JSON.stringify(Object.fromEntries(icons))});` : '') +
        (needsSets && app.sets.size && hasTags ? linkCode(app, hrefOf) : '')
      );
    },

    async writeBundle({ dir }) {
      if (isForServer(this) || !needsSets) return;
      for (const set of app.sets.values()) {
        const from = await set.publish?.();
        if (!from) continue;
        const output = new OutputFolder(dir!);
        output.copyFolder(posix.join(posix.dirname(set.path!), FILES_FOLDER), posix.join(from, FILES_FOLDER));
        output.copy(set.path!, posix.join(from, MANIFEST_FILE));
      }
    },
  };
  return [asWritten, compiled];
}

/** Every icon loads on demand, and a wrong name is a warning in the console. */
function inDevelopment(app: App): Plugin {
  const code = (): string =>
    linkCode(app, (path) => JSON.stringify((app.config.server.origin ?? '') + app.config.base + path));
  const mayHaveIcons = (text: string): boolean =>
    app.sets.size > 0 && text.includes('mri-img') && /\bicon\b|\.\.\./.test(text);
  return {
    name: 'mri-img:icons-in-development',
    apply: (_config, { command }) => command === 'serve' && !process.env.VITEST,
    enforce: 'post',
    configureServer(server) {
      app.sets = findSets(app);
      for (const set of app.sets.values()) {
        if (!set.publish) continue;
        server.middlewares.use(app.config.base + posix.dirname(set.path!), (request, response, next) => {
          set.publish!().then((folder) => serveFolder(folder)(request, response, next), next);
        });
      }
    },
    transformIndexHtml: (text) => (mayHaveIcons(text) ? [{ tag: 'script', children: code(), injectTo: 'head' }] : []),
    transform: (text, id) =>
      !NOT_CODE.test(id) && !isOurModule(id) && mayHaveIcons(text)
        ? { code: `${text}\n${code()}`, map: null }
        : undefined,
  };
}

export const iconsPlugins = (app: App): Plugin[] => [...inBuilds(app), inDevelopment(app)];
