import { PRINT_RULE } from '../../../core/appearance/mask-style.js';
import { readBoxAttributes, SIZE_ATTRIBUTE } from '../../../core/box-attributes.js';
import { BOX_ATTRIBUTES } from '../../../core/box-lengths.js';
import { MARKUP_ATTRIBUTE } from './marks.js';
import { isIcon, type PageImage } from './page-images.js';
import { attribute, has } from '../page/parsed-page.js';

const WAITING = `mri-img[${SIZE_ATTRIBUTE}]:not(:defined)`;

const important = (declarations: string): string => declarations.replaceAll(';', '!important;');

const INHERITED = ['contain-intrinsic-size', 'aspect-ratio', 'border-radius', 'object-fit', 'object-position']
  .map((name) => `${name}:inherit;`)
  .join('');

/** The page's own rules for `img` are meant for the element, and must not apply a second time inside it. */
const FILLS_ITS_PARENT = important(
  `all:unset;display:block;width:100%;height:100%;contain:size;overflow:clip;${INHERITED}`,
);

const COMMON =
  `${WAITING}:where(:has(img,svg)){display:inline-block;width:fit-content}` +
  `${WAITING}[hidden]{display:none}` +
  `${WAITING}>:is(noscript,picture):has(img){display:contents;${INHERITED}}` +
  `${WAITING} source{display:none}` +
  `mri-img[${SIZE_ATTRIBUTE}] img[${MARKUP_ATTRIBUTE}],${WAITING} img{${FILLS_ITS_PARENT}}`;

/** The page's rules for `svg` are not meant for it. Its attributes count as a lower layer. */
const SHAPES = `mri-img[${SIZE_ATTRIBUTE}]>svg[${MARKUP_ATTRIBUTE}]{${important(
  `all:revert-layer;display:block;width:100%;height:100%;contain:size;color:var(--mri-ink,currentColor);${INHERITED}`,
)}}`;

const cssString = (text: string): string =>
  `"${text.replace(/[^\w.%-]/gu, (char) => `\\${char.codePointAt(0)!.toString(16)} `)}"`;

function rulesFor(each: PageImage): string {
  const { tag, image, drawn } = each;
  const written = BOX_ATTRIBUTES.filter((name) => has(tag, name));
  const selector =
    `mri-img[${SIZE_ATTRIBUTE}="${image.width}x${image.height}"]:not(:defined)` +
    written.map((name) => `[${name}=${cssString(attribute(tag, name)!)}]`).join('');
  const { rules, width } = readBoxAttributes({ getAttribute: (name) => attribute(tag, name) ?? null });
  const natural = `contain-intrinsic-size:${image.width}px ${image.height}px;aspect-ratio:auto ${image.width}/${image.height}`;
  // With no `<img>` inside, `content` makes it a replaced element, which CSS lays out exactly as it does one.
  const blank = `%3Csvg xmlns='http://www.w3.org/2000/svg' width='${image.width}' height='${image.height}'/%3E`;
  const own = `${selector}{${rules}${natural}}${selector}:not(:has(img,svg)){content:url("data:image/svg+xml,${blank}")}`;
  if (isIcon(each) || !width.endsWith('px')) return own;
  // A percentage in its width lets a card, a grid or a table cell shrink around it, as they do around a fluid `<img>`.
  return `${own}${selector}:has(img){width:calc(${width} + 0%);contain-intrinsic-size:${width} ${drawn.height}px}`;
}

/** The images' boxes until the script has run. */
export const boxRules = (images: readonly PageImage[]): string =>
  images.length
    ? COMMON +
      (images.some(({ isMonochrome, image }) => isMonochrome || image.inline) ? PRINT_RULE + SHAPES : '') +
      [...new Set(images.map(rulesFor))].join('')
    : '';
