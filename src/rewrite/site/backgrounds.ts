import type { Declaration, Root, Rule } from 'postcss';
import parseValue, { type Node } from 'postcss-value-parser';
import { cssUrl } from '../../core/helpers/css-url.js';
import type { PageUrls } from '../page/page-urls.js';
import type { Context } from './context.js';
import { OUR_FOLDER } from './folders.js';
import { ownSizeFiles } from './own-size.js';

export const BACKGROUND_FORMATS = ['avif', 'webp'];
const IMAGE_FUNCTION = /^url$|gradient$|image|cross-fade|paint|element/i;

const unescape = (text: string): string =>
  text.replace(/\\(?:([\da-f]{1,6})\s?|([^]))/gi, (_, hex?: string, char?: string) =>
    hex ? String.fromCodePoint(Math.min(parseInt(hex, 16), 0x10ffff)) : char!,
  );

/** The address in a `url()` or a string. */
export function addressIn(node: Node | undefined): string | undefined {
  if (node?.type === 'string') return unescape(node.value);
  const isUrl = node?.type === 'function' && node.value.toLowerCase() === 'url';
  return isUrl ? unescape(node.nodes[0]?.value ?? '') : undefined;
}

export const setsImage = ({ prop }: Declaration): boolean => /^background(-image)?$/i.test(prop);

/** The image of each layer, where it has one. */
function imagesIn(value: string): (Node | undefined)[] {
  const images: (Node | undefined)[] = [undefined];
  for (const node of parseValue(value).nodes) {
    if (node.type === 'div' && node.value === ',') images.push(undefined);
    if (node.type === 'function' && IMAGE_FUNCTION.test(node.value)) images[images.length - 1] = node;
  }
  return images;
}

/**
 * A `background-image` that shows what a declaration does, from lighter files. It is to follow that declaration, which
 * stays for browsers that lack `image-set()`. Undefined where there is nothing to gain.
 */
export async function lighterBackground(
  { value }: Declaration,
  urls: PageUrls,
  context: Context,
  reasonAgainst?: string,
): Promise<string | undefined> {
  if (!/url\(/i.test(value)) return undefined;
  const images = imagesIn(value);
  const written = images.map((node) => (node ? parseValue.stringify(node) : 'none'));
  // A variable may hold a layer. And with one, a browser cannot pass over a declaration that it does not understand.
  const hasVariable = /var\(/i.test(images.includes(undefined) ? value : written.join());
  const reason = reasonAgainst ?? (hasVariable ? 'its rule has a var()' : undefined);

  async function imageSet(address: string | undefined): Promise<string | undefined> {
    const url = address && !address.startsWith('#') ? urls.resolve(address) : undefined;
    const source = await context.pictures.at(url, context.tally);
    if (!source) return undefined;
    if (reason) return context.tally.leave(source.path, reason);
    context.backgrounds.add(source.path);
    const options = ownSizeFiles(source, url!, BACKGROUND_FORMATS, context).map(
      (file) => `${cssUrl(urls.write(file.url, address!))} type("${file.type}")`,
    );
    return options.length ? `image-set(${[...options, cssUrl(urls.write(url!, address!))].join(',')})` : undefined;
  }

  const sets = await Promise.all(images.map((node) => imageSet(addressIn(node))));
  return sets.some(Boolean) ? sets.map((set, i) => set ?? written[i]).join(',') : undefined;
}

const isOurs = ({ prop, value }: Declaration): boolean =>
  prop === 'background-image' && value.includes('image-set(') && new RegExp(`${OUR_FOLDER}/[^"]*"\\) type`).test(value);

/** Follows each background in a sheet with a lighter one, in place of any from an earlier run. Returns whether it has some. */
export async function addBackgrounds(
  root: Root,
  urls: PageUrls,
  context: Context,
  reasonAgainst?: string,
): Promise<boolean> {
  const declarations: Declaration[] = [];
  root.walkDecls((each) => {
    if (isOurs(each)) each.remove();
    else if (setsImage(each)) declarations.push(each);
  });
  let hasAny = false;
  for (const each of declarations) {
    // An author's own `image-set()` may follow, as ours would.
    const next = each.next();
    if (next?.type === 'decl' && setsImage(next) && /image-set\(/i.test(next.value)) continue;
    const tally = context.tally.forRule((each.parent as Partial<Rule>).selector ?? '*');
    const value = await lighterBackground(each, urls, { ...context, tally }, reasonAgainst);
    if (value) each.cloneAfter({ prop: 'background-image', value });
    hasAny ||= !!value;
  }
  return hasAny;
}
