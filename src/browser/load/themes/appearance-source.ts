import type { Appearance } from '../../../core/appearance/appearance.js';
import { closestAppearance } from '../../../core/appearance/select-appearance.js';
import { appearanceIn, appearanceUrl } from '../../../core/appearance/appearance-url.js';
import type { ManifestImage, Variant } from '../../../core/manifest/manifest.js';
import type { Size } from '../../../core/helpers/size.js';
import type { LoadOptions, Picture, Source } from '../sources/source.js';
import { byAppearance, type LookUp } from './artwork.js';
import { wantedAppearance, watchAppearance } from './wanted-appearance.js';

type Key = Appearance | undefined;

const keyFor = (image: ManifestImage, host: Element): Key => closestAppearance(image, wantedAppearance(host));

/** A picture may outlive its element, so this is made where there is none to hold on to. */
const suitsOnly =
  (image: ManifestImage, key: Key) =>
  (host: Element): boolean =>
    keyFor(image, host) === key;

/** Shows the artwork that suits an element's surroundings. `openEntry` gives the source of one appearance. */
export async function appearanceSource(
  url: string,
  image: ManifestImage,
  host: Element,
  lookUp: LookUp,
  openEntry: (url: string, entry: ManifestImage | undefined, lookUp: LookUp) => Promise<Source>,
): Promise<Source> {
  const find = byAppearance(lookUp);
  const open = async (each: string): Promise<Source> => openEntry(each, await find(each), find);
  if (appearanceIn(url)) return open(url);
  const keys = [undefined, ...(Object.keys(image.appearances!) as Appearance[])];
  const sources = new Map(
    await Promise.all(keys.map(async (key) => [key, await open(appearanceUrl(url, key))] as const)),
  );
  const plain = sources.get(undefined)!;
  /** What the last pick was made for, and what the picture on screen was loaded for. */
  let picked: Key;
  let loaded: Key;
  let hasPicked = false;
  // Reading the appearance has the browser work out styles, which a wall of icons would do for each.
  const hasPlaceholder = [...sources.values()].some(({ placeholder }) => placeholder);

  const ownerOf = ({ url: file }: Variant): Key =>
    keys.find((key) => key && image.appearances![key]!.variants.some((each) => file.startsWith(each.url)));

  async function load(key: Key, variant: Variant, need: Size, options: LoadOptions): Promise<Picture> {
    try {
      return await sources.get(key)!.load(variant, need, options);
    } catch (error) {
      if (!key || options.signal?.aborted || (options.shown && (loaded === key || !loaded))) throw error;
      return { ...(await plain.load(plain.pick(need, undefined, need), need, options)), standIn: 'unknown' };
    }
  }

  return {
    base: plain.base,
    detail: plain.detail,
    get placeholder() {
      return hasPlaceholder ? sources.get(keyFor(image, host))!.placeholder : undefined;
    },
    pick(need, shown, box) {
      picked = keyFor(image, host);
      hasPicked = true;
      return sources.get(picked)!.pick(need, shown, box);
    },
    async load(variant, need, options) {
      const key = picked;
      const picture = await load(key, variant, need, options);
      loaded = picture.standIn ? ownerOf(picture.variant) : key;
      return { ...picture, appearance: loaded, suits: suitsOnly(image, loaded) };
    },
    watch(changed) {
      const stops = [...sources.values()].map((source) => source.watch?.(changed));
      stops.push(
        watchAppearance(host, () => {
          if (hasPicked && host.isConnected && keyFor(image, host) !== picked) changed();
        }),
      );
      return () => stops.forEach((stop) => stop?.());
    },
  };
}
