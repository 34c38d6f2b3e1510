import { memo } from '../../core/memo.js';
import type { Size } from '../../core/size.js';

const MAX_SHEETS = 512;
const sheets = new Map<string, CSSStyleSheet>();

/** As in HTML, `48`, `48px` and `50%` count, and anything else is as if absent. */
export function toLength(attribute: unknown): string {
  const [, number, percent] = /^\s*(\d+\.?\d*)(%?)/.exec(String(attribute)) ?? [];
  return number ? parseFloat(number) + (percent || 'px') : '';
}

/**
 * Sizes reach the host through a style sheet, since an inline style would add an attribute to it. Any rule of the
 * page's wins over these, as it does over an `<img>`'s attributes. Elements of one size share a sheet.
 */
export function sizeSheet(base: Size | undefined, width: string, height: string): CSSStyleSheet {
  const given = `${width} ${height}`;
  // Until the base size is known the attributes stand in for it. They usually match, and the sheet then stays the same.
  const natural = base ? `${base.width}px ${base.height}px` : width && height && given;
  const ratio = (base?.height ? natural : given).replaceAll('px', '').replace(' ', '/');
  // The parser drops the declarations whose values are unknown.
  const text = `:host{contain-intrinsic-size:${natural};aspect-ratio:auto ${ratio};width:${width};height:${height}}`;
  if (sheets.size > MAX_SHEETS) sheets.clear();
  return memo(sheets, text, () => {
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(text);
    return sheet;
  });
}
