export const BOX_ATTRIBUTES = ['width', 'height', 'align', 'border', 'hspace', 'vspace'];

/** As in HTML, `48`, `48px` and `50%` count, and anything else is as if absent. */
export function toLength(attribute: string | null): string {
  if (!attribute) return '';
  const [, number, percent] = /^\s*(\d+\.?\d*)(%?)/.exec(attribute) ?? [];
  return number ? parseFloat(number) + (percent || 'px') : '';
}
