// Variants of the pictures that the app's code imports. An import gives the same string as it does without us.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import type { Plugin, Rollup } from 'vite';
import { digestOf } from '../store/digest.js';
import { build } from '../build/index.js';
import { OutputFolder } from '../store/output-folder.js';
import { FILES_FOLDER, MANIFEST_FILE } from '../../core/manifest/built-form.js';
import { memo } from '../../core/helpers/memo.js';
import { folderOf, toName } from '../../core/protocol/names.js';
import { PICTURE_EXTENSION } from '../../core/protocol/site-listing.js';
import { handlerWith, type ImageHandler } from '../handler/image-handler.js';
import { MAX_INLINE_BYTES } from '../../core/limits.js';
import { manifestLink } from '../markup/head-tags.js';
import { IMPORTS_MANIFEST, isForServer, type App } from './app.js';

const isSvg = ({ fileName }: Rollup.OutputAsset): boolean => /\.svg$/i.test(fileName);
const isIcon = (asset: Rollup.OutputAsset): boolean => isSvg(asset) && asset.source.length <= MAX_INLINE_BYTES;

/** Those that only a page or a style sheet names are left out, and so are those that another plugin has made. */
function importedPictures(bundle: Rollup.OutputBundle): Rollup.OutputAsset[] {
  const files = Object.values(bundle);
  const code = toName(files.map((file) => (file.type === 'chunk' ? file.code : '')).join());
  return files.filter(
    (file): file is Rollup.OutputAsset =>
      file.type === 'asset' &&
      (PICTURE_EXTENSION.test(file.fileName) || isSvg(file)) &&
      file.originalFileNames.length > 0 &&
      code.includes(posix.basename(file.fileName).normalize()),
  );
}

function inBuilds(app: App): Plugin {
  const outFolder = (): string => app.buildOptions.out + '-imports';

  /** Resolves to the manifest's path. A picture that cannot be built is still there as Vite wrote it. */
  async function buildVariants(pictures: Rollup.OutputAsset[]): Promise<string> {
    const { avif, quality, placeholder, maxPixels, tiles, cache, onProgress } = app.buildOptions;
    const scratch = new OutputFolder(outFolder() + '-source');
    scratch.removeFolder('');
    for (const { fileName, source } of pictures) scratch.write(fileName, source);
    const result = await build({
      ...{ source: scratch.root, out: outFolder(), avif, quality, placeholder, maxPixels, tiles, cache, onProgress },
      ...{ builtInSchemes: false, fallbacks: false, packs: false },
    });
    scratch.removeFolder('');
    app.report(result);
    return result.manifest;
  }

  return {
    name: 'mri-img:imports',
    apply: 'build',

    async generateBundle(_output, bundle) {
      if (isForServer(this) || !app.hasElement) return;
      const all = importedPictures(bundle);
      const pictures = all.filter((asset) => !isIcon(asset));
      app.output.icons = all.filter(isIcon).map(({ fileName }) => fileName);
      if (!pictures.length) return;
      const manifest = await buildVariants(pictures);
      const source = readFileSync(manifest);
      // A worker may show an earlier deploy's code for a long time, and that needs the list of its own pictures.
      const fileName = app.writesTags ? `mri-manifest-${digestOf(source).slice(0, 8)}.json` : IMPORTS_MANIFEST;
      this.emitFile({ type: 'asset', fileName, source });
      app.output.importsManifest = fileName;
    },

    writeBundle({ dir }) {
      if (isForServer(this) || !app.output.importsManifest) return;
      new OutputFolder(dir!).copyFolder(FILES_FOLDER, join(outFolder(), FILES_FOLDER));
    },
  };
}

/** A picture's module runs this, so that its folder's manifest is linked before anything can show it. */
const linkCode = (href: string): string =>
  `if (globalThis.document && ![...document.querySelectorAll('link')].some((link) => link.getAttribute('href') === ${JSON.stringify(href)}))
    document.head.append(Object.assign(document.createElement('link'), ${JSON.stringify(manifestLink(href).attrs)}));`;

/** Each folder that pictures are imported from gets a handler, which makes a size when a browser asks for it. */
function inDevelopment(app: App): Plugin {
  /** By decoded URL path: the manifests, and the imported pictures. */
  const handlers = new Map<string, ImageHandler>();

  return {
    name: 'mri-img:imports-in-development',
    apply: (_config, { command }) => command === 'serve' && !process.env.VITEST,

    async transform(code, id, options) {
      const file = id.split('?')[0]!;
      const written = PICTURE_EXTENSION.test(file) && /^export default ("(?!data:)[^"]*");?\s*$/.exec(code)?.[1];
      // A picture in `public/` has its URL as its id. A build makes no variants of it either.
      if (!written || options?.ssr || !existsSync(file)) return undefined;
      if (!(await import('vite')).isFileLoadingAllowed(this.environment.config, file)) return undefined;
      const url = new URL(JSON.parse(written) as string, 'http://localhost');
      const base = new URL(folderOf(url.href)).pathname;
      const { avif, quality, maxPixels } = app.options;
      const handler = memo(handlers, toName(base) + MANIFEST_FILE, () =>
        handlerWith({ source: dirname(file), base, maxQueue: 10_000, avif, quality, maxPixels }, app.cache),
      );
      handlers.set(toName(url.pathname), handler);
      const origin = app.config.server.origin ?? '';
      return { code: `${code}\n${linkCode(origin + base + MANIFEST_FILE)}`, map: null };
    },

    configureServer(server) {
      // A page template links this in development too, where the pictures' modules link their own.
      server.middlewares.use(app.config.base + IMPORTS_MANIFEST, (_request, response) => {
        response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify({ version: 1, images: {} }));
      });
      server.middlewares.use((request, response, next) => {
        const [path = '', query = ''] = request.url!.split('?');
        if (!path.endsWith('/' + MANIFEST_FILE) && !new URLSearchParams(query).has('mri')) return next();
        // The manifest also covers the folder's other files, which Vite serves.
        const handler = handlers.get(toName(path));
        if (handler) handler.middleware(request, response, next);
        else next();
      });
    },
  };
}

export const importsPlugins = (app: App): Plugin[] => [inBuilds(app), inDevelopment(app)];
