export const HINTS = ['default', 'base', 'dpi-fit', 'size-fit', 'largest'] as const;

export type Hint = (typeof HINTS)[number];

/** Ignores case and stray spaces. Undefined for anything that is not a hint. */
export const parseHint = (text: string | null | undefined): Hint | undefined =>
  HINTS.find((hint) => hint === text?.trim().toLowerCase());
