import { existsSync } from 'node:fs';
import { basename, dirname, join, posix, resolve } from 'node:path';
import type { ResolvedConfig } from 'vite';
import { digestOf } from '../store/digest.js';
import type { BuildOptions, BuildResult } from '../build/index.js';
import { problemLines } from '../build/problem-lines.js';
import { progressPrinter } from '../cli/report.js';
import { MANIFEST_FILE } from '../../core/manifest/built-form.js';
import type { Scripts } from '../../core/protocol/protocol.js';
import type { IconSource } from '../markup/icon-source.js';
import type { MriPluginOptions } from './options.js';

/** The name of the imported pictures' manifest, where a page template links it. */
export const IMPORTS_MANIFEST = 'mri-manifest-imports.json';

/** A set of named icons that the app can use. */
export interface AppSet {
  read(): Promise<IconSource | undefined>;
  /** Its manifest as a path below Vite's `base`. Absent where a page links it. */
  readonly path?: string;
  /** Gives the folder to serve there, unless something else serves it. */
  publish?(): Promise<string>;
}

/** What one build has found out, and made. */
interface Output {
  /** Whether the app's own bundle has the element. */
  isBundled: boolean;
  /** The manifest of the imported pictures, where there are any. */
  importsManifest?: string;
  /** The imported SVG icons that Vite has not inlined. */
  icons: string[];
  /** Our lazy chunks, each with its imports. A worker keeps those that the app is seen to use. */
  lazyChunks: Scripts['lazy'];
  /** The script that adds our route to the worker of vite-plugin-pwa. */
  route?: string;
}

export const emptyOutput = (): Output => ({ isBundled: false, icons: [], lazyChunks: [] });

/** A framework builds its server's code with the same plugins, and that build gets nothing of ours. */
export const isForServer = ({ environment }: { environment?: { config: { consumer: string } } }): boolean =>
  environment?.config.consumer === 'server';

/** The Vite app, as our plugins share it. */
export class App {
  readonly options: MriPluginOptions;
  /** The folder of images as a URL path below Vite's `base`. */
  readonly folder: string;
  /** The text of each page that has come through Vite, as its author wrote it. */
  readonly pages = new Map<string, string>();
  config!: ResolvedConfig;
  output = emptyOutput();
  /** The named sets, by prefix. */
  sets = new Map<string, AppSet>();
  /** In a build: all that the element shows is in the app's code, so a worker would have nothing to keep. */
  hasOnlyBundledIcons = false;
  /** Set where vite-plugin-pwa has our integration. */
  pwa?: { readonly strategy: string; readonly isInDevelopment: boolean };

  constructor(options: MriPluginOptions) {
    this.options = options;
    this.folder = posix.join('/', options.path ?? 'img', '/').slice(1);
  }

  get cache(): string {
    const { root, cacheDir } = this.config;
    if (this.options.cache) return resolve(root, this.options.cache);
    return join(basename(dirname(cacheDir)) === 'node_modules' ? dirname(cacheDir) : cacheDir, '.cache/mri-img');
  }

  /** For the folder of images. */
  get buildOptions(): BuildOptions {
    const { root, logLevel, command } = this.config;
    const { source = 'images' } = this.options;
    return {
      ...this.options,
      source: resolve(root, source),
      cache: this.cache,
      out: join(this.cache, 'vite', digestOf([basename(root), source, this.folder].join())),
      onProgress: logLevel === 'silent' || command === 'serve' ? undefined : progressPrinter(),
    };
  }

  /** A folder that the user has named counts even if it is missing, so that the build says so. */
  get hasFolder(): boolean {
    const { source, site } = this.options;
    return (source !== undefined && !site) || existsSync(resolve(this.config.root, source ?? 'images'));
  }

  /** The folder's manifest, as a URL path below Vite's `base`. */
  get folderManifest(): string | undefined {
    return this.hasFolder ? this.folder + MANIFEST_FILE : undefined;
  }

  /** An app may want `site` alone. It then gets the element only if its code has the tag. */
  get isElementOptional(): boolean {
    return !!this.options.site && !this.hasFolder;
  }

  /** Whether pages load only the code for named icons, and leave the rest to the modules that show pictures. */
  get startsWithIcons(): boolean {
    return this.sets.size > 0 && (!this.hasFolder || !!this.options.prefix);
  }

  /** In a build, once its bundle is known. */
  get hasElement(): boolean {
    return !this.isElementOptional || this.output.isBundled;
  }

  /** Whether we write the tags. Those in a page template name the ready script, and files with no hash. */
  get writesTags(): boolean {
    return this.pages.size > 0 && this.options.tags !== false;
  }

  /**
   * A backend serves its pages from the site's root, and a build from a folder of that, such as `public/build`. A worker
   * controls only what lies under its own folder, so it must go in the root. Undefined for any other app.
   */
  get backendRoot(): string | undefined {
    const { base, root, build } = this.config;
    const folder = resolve(root, build.outDir).replaceAll('\\', '/') + '/';
    const isForBackend = !this.pages.size && /^\/[^/]/.test(base) && folder.endsWith(base);
    return isForBackend ? folder.slice(0, -base.length) : undefined;
  }

  report({ errors, warnings }: Pick<BuildResult, 'errors' | 'warnings'>): void {
    for (const line of problemLines([...warnings, ...errors])) this.config.logger.warn(`mri-img: ${line}`);
  }
}
