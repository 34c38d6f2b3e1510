import { existsSync, statSync } from 'node:fs';
import { join, posix, relative, sep } from 'node:path';
import { ORIGIN, readFrom, readManifestFile, type ManifestPart } from '../../build/read-manifest-file.js';
import { prefixOf } from '../../build/find-manifests.js';
import { readIconSource, type IconSource } from '../../markup/icon-source.js';
import { MANIFEST_FILE } from '../../../core/manifest/built-form.js';
import { findImage, imageAt } from '../../../core/manifest/find-image.js';
import type { ManifestImage } from '../../../core/manifest/manifest.js';
import { memo } from '../../../core/helpers/memo.js';
import { MriError } from '../../../core/mri-error.js';
import { folderOf, nameIn, urlIn } from '../../../core/protocol/names.js';
import { listFiles } from '../../store/list-files.js';

export interface Listing {
  readonly url: string;
  readonly image: ManifestImage;
  readonly manifestUrl: string;
}

interface View {
  /** A link may lead out of the folder, so by default it is not followed. */
  readonly followsLinks?: boolean;
  /** Files that are to be taken as absent. */
  hides?(path: string): boolean;
}

const UNLISTED = /^(\.|node_modules$|mri-files$)/;

const isManifest = (path: string): boolean => posix.basename(path) === MANIFEST_FILE;

/** A folder, as it is served. */
export class ServedFolder {
  readonly root: string;
  /** The URL of the root. */
  readonly url: string;
  readonly files: readonly string[];
  readonly #manifestUrls: readonly string[];
  /** In the order of those URLs. */
  #prefixes?: (string | undefined)[];
  readonly #manifests = new Map<string, Promise<ManifestPart[]>>();
  readonly #sets = new Map<string, Promise<IconSource | undefined>>();
  readonly #texts = new Map<string, Promise<string | undefined>>();

  constructor(root: string, base: string, { followsLinks, hides }: View = {}) {
    if (!statSync(root, { throwIfNoEntry: false })?.isDirectory()) {
      throw new MriError('bad-option', `${root} is not a folder. Name the one that your site is built into.`);
    }
    if (!/^(\/|https?:\/\/)[^?#]*$/.test(base) || !URL.canParse(base, ORIGIN)) {
      throw new MriError('bad-option', `The base is "${base}", but must be like /docs/ or https://example.com/docs/.`);
    }
    this.root = root;
    this.url = new URL(base.replace(/\/?$/, '/'), ORIGIN).href;
    this.files = listFiles(root, followsLinks, (name) => UNLISTED.test(name)).filter((path) => !hides?.(path));
    this.#manifestUrls = this.files.filter(isManifest).map((path) => this.urlOf(path));
  }

  urlOf(path: string): string {
    return urlIn(this.url, path);
  }

  /** Undefined unless the URL is that of a file below the root. */
  fileAt(url: string): string | undefined {
    const name = nameIn(this.url, url);
    if (!name || name.split(/[\\/]/).includes('..')) return undefined;
    const path = [name, name.normalize('NFD')].map((form) => join(this.root, form)).find(existsSync);
    return path && statSync(path).isFile() ? path : undefined;
  }

  /** The same file, as `files` would list it. */
  pathAt(url: string): string | undefined {
    const file = this.fileAt(url);
    return file && relative(this.root, file).replaceAll(sep, '/');
  }

  /** As the element looks it up, in the manifests that a page links and in those that the site has. */
  async find(url: string, linked: readonly string[]): Promise<Listing | undefined> {
    const manifestUrls = [...new Set([...linked, ...this.#manifestUrls])];
    for (const manifestUrl of manifestUrls.sort((a, b) => folderOf(b).length - folderOf(a).length)) {
      const name = nameIn(folderOf(manifestUrl), url);
      if (!name) continue;
      const [top, ...shards] = (await this.#read(manifestUrl)).map(({ manifest }) => manifest);
      if (!top) continue;
      const image = await findImage(
        top,
        name,
        async (shard) => shards[top.shards.findIndex((each) => each.url === shard)]!,
      );
      if (image && !image.unlisted) return { url, image: imageAt(image, url), manifestUrl };
    }
    return undefined;
  }

  isElsewhere(url: string): boolean {
    return ![new URL(this.url).origin, ORIGIN].includes(new URL(url).origin);
  }

  /** The text of a file of the site's, or of another host's. */
  textAt(url: string): Promise<string | undefined> {
    return memo(this.#texts, url, async () => {
      const location = this.#locate(url);
      return location && (await readFrom(location)).toString();
    });
  }

  /** The URL of the site's own set with this prefix. */
  setNamed(prefix: string): string | undefined {
    this.#prefixes ??= this.#manifestUrls.map((url) => prefixOf(this.fileAt(url)!));
    return this.#manifestUrls[this.#prefixes.indexOf(prefix)];
  }

  iconsAt(manifestUrl: string): Promise<IconSource | undefined> {
    return memo(this.#sets, manifestUrl, async () => {
      const location = this.#locate(manifestUrl);
      return location ? readIconSource(location, await this.#read(manifestUrl)) : undefined;
    });
  }

  #locate(url: string): string | undefined {
    return this.isElsewhere(url) ? url : this.fileAt(url);
  }

  #read(url: string): Promise<ManifestPart[]> {
    return memo(this.#manifests, url, async () => {
      const location = this.#locate(url);
      return location ? readManifestFile(location, url) : [];
    });
  }
}
