// Finds a named icon in the manifest's rows, as `src` does, where the short way has not given it.
import { batch } from '../../core/helpers/batch.js';
import { delay } from '../../core/helpers/delay.js';
import type { MriError } from '../../core/mri-error.js';
import { warn } from '../load/page/warn.js';
import { retryDelay } from '../net/retry.js';
import { FILES_FOLDER } from '../../core/manifest/built-form.js';
import { iconName, isMeasured, splitIcon } from '../../core/manifest/icon-set.js';
import type { Manifest } from '../../core/manifest/manifest.js';
import { unknownIcon, unknownSet } from '../../core/manifest/unknown-icon.js';
import { folderOf, urlIn } from '../../core/protocol/names.js';
import type { Inline } from '../../core/protocol/protocol.js';
import { svgInUrl } from '../load/themes/svg-in-url.js';
import { loadAllParts, loadManifest, refreshManifest } from '../load/manifests/load-manifest.js';
import { manifestUrls, urlOfLink } from '../load/page/links.js';
import { rememberShown } from '../load/worker/shown.js';
import { askInline } from '../load/worker/ask-inline.js';
import { workerLink, workers } from '../load/worker/worker-link.js';
import { drawingOf, type Drawing } from './drawing.js';
import { fetchIcon, linkOf, type Fetched } from './fetch-icon.js';
import { pictureAt } from './picture-at.js';

/** A vector is as good at any size. */
const ANY_SCALE = 1;

/** One message for all the icons that are needed together. */
const fromWorker = batch<string, Inline | undefined>((urls) => askInline(urls.map((url) => [url, ANY_SCALE])));

async function textFromWorker(url: string): Promise<string | undefined> {
  const inline = await fromWorker(url);
  return inline && svgInUrl(inline.dataUrl);
}

/** The worker stores it as the file that the manifest lists, with no second download. */
export function giveToWorker(icon: string, { text, folder, hash }: Fetched): void {
  const variant = { url: `${folder}${FILES_FOLDER}${hash}.svg`, width: Infinity, height: Infinity };
  rememberShown({ url: urlIn(folder, splitIcon(icon)[1] + '.svg'), variant, body: new TextEncoder().encode(text) });
}

/** For a page under another worker than ours. */
async function fetchDirectly(icon: string): Promise<string | undefined> {
  const fetched = await fetchIcon(icon).catch(() => undefined);
  if (fetched) giveToWorker(icon, fetched);
  return fetched?.text;
}

/** A link with no `data-prefix` goes by the prefix that its set was built with. */
async function manifestOf(icon: string): Promise<string> {
  const [prefix] = splitIcon(icon);
  const link = linkOf(prefix);
  if (link) return urlOfLink(link);
  for (const url of manifestUrls()) if ((await loadManifest(url)).icons?.prefix === prefix) return url;
  throw unknownSet(icon);
}

const fileIn = (parts: Manifest[], name: string): string | undefined =>
  parts.flatMap((part) => part.names()).findLast((file) => iconName(file) === name);

/** The name of an icon's file. A deploy may have come since the manifest was read. */
async function findFile(icon: string, root: string): Promise<string> {
  const [, name] = splitIcon(icon);
  const shard = (await loadManifest(root)).shards.findLast(({ first }) => first <= name + '.~');
  const file = await (shard &&
    loadManifest(shard.url, root).then(
      (part) => fileIn([part], name),
      () => undefined,
    ));
  if (file) return file;
  await refreshManifest(root);
  const parts = await loadAllParts(root);
  const found = fileIn(parts, name);
  if (found) return found;
  throw unknownIcon(icon, parts.flatMap((part) => part.names()).map(iconName));
}

async function findDrawing(icon: string): Promise<Drawing> {
  const [, name] = splitIcon(icon);
  const root = await manifestOf(icon);
  const { icons } = await loadManifest(root);
  const folder = folderOf(root);
  if (workers?.controller && icons && !isMeasured(icons, name)) {
    const text = await (workerLink.isUp ? textFromWorker(urlIn(folder, name + '.svg')) : fetchDirectly(icon));
    const drawing = drawingOf(text ?? '');
    if (drawing) return drawing;
  }
  return pictureAt(urlIn(folder, await findFile(icon, root)));
}

/** Stands for an icon that has failed. Each element that shows it tries again, and goes on trying while the network may come back. */
const retrying = (icon: string): Drawing => ({
  show(host, root, settle) {
    async function tryOnce(failures: number): Promise<void> {
      const found = await findDrawing(icon).catch((error: MriError) => error);
      if (host.icon !== icon) return;
      if (!(found instanceof Error)) return found.show(host, root, settle);
      warn(found);
      root.replaceChildren();
      settle();
      await delay(retryDelay(failures));
      if (found.code !== 'unknown-icon' && host.isConnected) void tryOnce(failures + 1);
    }
    void tryOnce(1);
  },
});

export const lookUpIcon = (icon: string): Promise<Drawing> => findDrawing(icon).catch(() => retrying(icon));

/** An effect works on a picture's pixels. */
export const asPicture = (drawing: Drawing): Drawing =>
  drawing.text
    ? pictureAt('data:image/svg+xml,' + encodeURIComponent(asFile(drawing.text)), /currentcolor/i.test(drawing.text))
    : drawing;

/** What a server has written into a page has no namespace, and a size in `em`. */
const asFile = (text: string): string =>
  text.includes('xmlns=') ? text : text.replace('<svg', '<svg xmlns="http://www.w3.org/2000/svg"');
