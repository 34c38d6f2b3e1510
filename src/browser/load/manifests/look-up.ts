import { decodable } from '../../../core/selection/decodable.js';
import { findImage, withQuery } from '../../../core/manifest/find-image.js';
import type { Manifest, ManifestImage } from '../../../core/manifest/manifest.js';
import { memo } from '../../../core/helpers/memo.js';
import { folderOf, nameIn } from '../../../core/protocol/names.js';
import { decodesAvif } from '../../net/decodes-avif.js';
import { loadDeferred } from '../load-deferred.js';
import { inlineManifests, manifestUrls, urlOfLink } from '../page/links.js';
import { warn } from '../page/warn.js';
import { workers } from '../worker/worker-link.js';
import { loadManifest, readManifest, refreshManifest } from './load-manifest.js';

type Finder = (url: string, refresh?: boolean) => Promise<ManifestImage | undefined>;

const inlined = new WeakMap<Element, Promise<Manifest>>();

function finderFor(root: string): Finder {
  const folder = folderOf(root);
  const script = inlineManifests().find((each) => urlOfLink(each) === root);
  const readInline = async (): Promise<Manifest> => {
    if (workers?.controller) await (await loadDeferred())?.greetController();
    return readManifest(script!.text, root);
  };
  const loadShard = (shard: string): Promise<Manifest> => loadManifest(shard, root);
  const find = async (manifest: Promise<Manifest>, name: string): Promise<ManifestImage | undefined> =>
    findImage(await manifest, name, loadShard);
  const findAfresh = async (name: string): Promise<ManifestImage | undefined> => {
    await refreshManifest(root);
    return find(loadManifest(root), name);
  };

  return async (url, refresh) => {
    const name = nameIn(folder, url);
    if (!name) return undefined;
    if (refresh) return findAfresh(name);
    if (script) {
      const image = await find(memo(inlined, script, readInline), name).catch(warn);
      // An inline manifest may list only this page's images.
      if (image) return image;
    }
    const manifest = await loadManifest(root);
    try {
      return await findImage(manifest, name, loadShard);
    } catch {
      // A deploy may have removed the shard.
      return findAfresh(name);
    }
  };
}

let finders: Finder[] | undefined;

/** A logical URL's entry in the manifest with the deepest folder that lists it. Never rejects, but tells `failed`. */
export async function lookUp(url: string, refresh?: boolean, failed = warn): Promise<ManifestImage | undefined> {
  if (!finders) {
    queueMicrotask(() => (finders = undefined));
    finders = manifestUrls()
      .sort((a, b) => folderOf(b).length - folderOf(a).length)
      .map(finderFor);
  }
  for (const finder of finders) {
    const image = await finder(url, refresh).catch(failed);
    if (image) return decodable(withQuery(image, url), decodesAvif);
  }
  return undefined;
}
