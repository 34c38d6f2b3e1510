/** `contrast` is for any colour scheme. The last two are for one. */
export const APPEARANCES = ['light', 'dark', 'contrast', 'light-contrast', 'dark-contrast'] as const;

export type Appearance = (typeof APPEARANCES)[number];

/** The media queries under which the user wants high contrast. Either is enough. */
export const CONTRAST_QUERIES = ['(prefers-contrast: more)', '(forced-colors: active)'];

/** Ignores case and stray spaces. Undefined for anything that is not an appearance. */
export const parseAppearance = (text: string | null | undefined): Appearance | undefined =>
  APPEARANCES.find((appearance) => appearance === text?.trim().toLowerCase());
