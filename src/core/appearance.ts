/** `contrast` is for any colour scheme. The last two are for one. */
export const APPEARANCES = ['light', 'dark', 'contrast', 'light-contrast', 'dark-contrast'] as const;

export type Appearance = (typeof APPEARANCES)[number];

/** Ignores case and stray spaces. Undefined for anything that is not an appearance. */
export const parseAppearance = (text: string | null | undefined): Appearance | undefined =>
  APPEARANCES.find((appearance) => appearance === text?.trim().toLowerCase());
