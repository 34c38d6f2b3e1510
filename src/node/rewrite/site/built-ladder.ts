import { readFileSync, statSync } from 'node:fs';
import { posix } from 'node:path';
import type { SourceFile } from '../../build/read/source-file.js';
import type { CachedLadder } from '../../store/picture-cache.js';
import { isBuiltFile } from '../../../core/manifest/built-form.js';
import type { ServedFolder } from '../folder/served-folder.js';

/** The Vite plugin's list of an app's imported pictures. */
const IMPORTS_MANIFEST = /^mri-manifest-\w+\.json$/;

/** The variants that a build has put in the site for a picture, so that it is not shipped twice. Each has its relative URL. */
export async function builtLadder(site: ServedFolder, source: SourceFile): Promise<CachedLadder | undefined> {
  const manifests = site.files.filter((path) => IMPORTS_MANIFEST.test(path)).map((path) => site.urlOf(path));
  // The element reports a damaged manifest.
  const listing = await site.find(site.urlOf(source.path), manifests).catch(() => undefined);
  const variants = listing?.image.resized ? listing.image.variants : [];
  const areThere = variants.every(({ url }) => isBuiltFile(url) && site.fileAt(url));
  if (!areThere || variants.at(-1)?.width !== source.width) return undefined;
  const files = variants.map(({ url, width, height, format }) => {
    const file = site.fileAt(url)!;
    const href = posix.relative(posix.dirname('/' + source.path), '/' + site.pathAt(url)!);
    return {
      width,
      height,
      format: format!,
      href,
      digest: href,
      bytes: statSync(file).size,
      read: () => readFileSync(file),
    };
  });
  return { files, hasGainMap: files.every(({ format }) => format === 'jpg') };
}
