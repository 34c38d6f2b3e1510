import { memo } from '../../../core/helpers/memo.js';

const MAX_SHEETS = 512;
const sheetsByDocument = new WeakMap<Document, Map<string, CSSStyleSheet>>();

/**
 * Sizes reach the host through style sheets, since an inline style would add an attribute to it. Elements with the same
 * rules share a sheet, which only the document of the window that made it may use.
 */
export function sheetOf(text: string, view: Window & typeof globalThis): CSSStyleSheet {
  const sheets = memo(sheetsByDocument, view.document, () => new Map());
  if (sheets.size > MAX_SHEETS) sheets.clear();
  return memo(sheets, text, () => {
    const sheet = new view.CSSStyleSheet();
    sheet.replaceSync(text);
    return sheet;
  });
}
