/** Printers leave backgrounds out, so browsers darken light text there. This does the same for the ink. */
export const PRINT_RULE = '@media print{:root{--mri-ink:lch(from currentColor min(l,65) c h)}}';

/**
 * The declarations that make an `<img>` paint the alpha of `image` in the text colour. Its own pixels are moved out of
 * sight, so that it stays an image to assistive technology, a drag and the context menu.
 */
export const maskStyle = (image: string): string =>
  [
    `mask:${image} center/100% 100% no-repeat`,
    'object-position:-99999px 0',
    'background:var(--mri-ink,currentColor)',
    'print-color-adjust:exact',
    'forced-color-adjust:none',
    'forced-color-adjust:preserve-parent-color',
  ]
    .map((declaration) => declaration + '!important;')
    .join('');
