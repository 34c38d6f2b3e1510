import type { Page } from '../rewrite/page/page.js';
import { has, textOf } from '../rewrite/page/parsed-page.js';
import { parseCss } from '../rewrite/page/style-sheets.js';
import { MARKUP_ATTRIBUTE } from '../rewrite/html/marks.js';

/** `html --img` repeated a site's rules for `img` for the tags that it renamed. They follow our own layer, and must stay. */
export function repeatedImgRules({ tags }: Page): string {
  const style = tags.find((tag) => tag.tagName === 'style' && has(tag, MARKUP_ATTRIBUTE));
  const css = style ? textOf(style) : '';
  return css.startsWith('@layer mri-img{') ? css.slice(parseCss(css).first!.source!.end!.offset) : css;
}
