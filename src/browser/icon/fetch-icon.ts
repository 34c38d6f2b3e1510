import { memo } from '../../core/helpers/memo.js';
import {
  dataFileName,
  groupOf,
  isMeasured,
  splitIcon,
  svgOf,
  type IconData,
  type IconSet,
} from '../../core/manifest/icon-set.js';
import { page } from '../load/page/page.js';

/** From this many icons of one group on, the whole group is fetched in one request. */
const MIN_GROUP = 48;

const files = new Map<string, Promise<unknown>>();
const wanted: Record<string, number> = {};

const fetchJson = <T>(url: string, cache?: RequestCache): Promise<T> =>
  memo(files, url, async () => (await fetch(url, { cache })).json()) as Promise<T>;

export const linkOf = (prefix: string): HTMLLinkElement | undefined =>
  [...document.querySelectorAll<HTMLLinkElement>('link[rel~=mri-manifest]')].find(
    ({ dataset }) => dataset.prefix === prefix,
  );

export interface Fetched {
  readonly text: string;
  /** With the icon's name, these give its logical URL and that of its file. */
  readonly folder: string;
  readonly hash: string;
}

/** The SVG of an icon that is one drawing. For any other, and for any fault, it gives nothing or rejects. */
export async function fetchIcon(icon: string): Promise<Fetched | undefined> {
  const [prefix, name] = splitIcon(icon);
  const { href } = linkOf(prefix)!;
  const set = (await (page.manifests.get(href) ?? fetchJson<{ icons?: IconSet }>(href, 'no-cache'))).icons!;
  const hash = groupOf(set, name);
  if (!hash || isMeasured(set, name)) return undefined;
  const folder = new URL('.', href).href;
  const group = folder + 'mri-files/' + hash;
  wanted[hash] = (wanted[hash] ?? 0) + 1;
  // All that waited for the manifest are counted first.
  await Promise.resolve();
  const data = await (wanted[hash] < MIN_GROUP
    ? fetchJson<IconData>(`${group}_files/${encodeURIComponent(dataFileName(name))}`)
    : fetchJson<[string, IconData][]>(group + '.json').then((all) => new Map(all).get(name)!));
  return { text: svgOf(set, data), folder, hash: data[0] };
}
