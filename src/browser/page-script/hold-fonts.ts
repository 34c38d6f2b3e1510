let isSpent = false;

/**
 * A layout asks for the web fonts that it meets, and the first pictures would queue behind those. In the original page the
 * pictures come first. So, once, it turns the fonts off, and returns the way to turn them on again.
 */
export function holdFonts(): (() => void) | undefined {
  if (isSpent || !document.fonts.size) return undefined;
  isSpent = true;
  const sheet = new CSSStyleSheet();
  sheet.insertRule('*,::before,::after{font-family:serif!important}');
  document.adoptedStyleSheets.push(sheet);
  return () => sheet.deleteRule(0);
}
