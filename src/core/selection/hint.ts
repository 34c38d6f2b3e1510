export const HINTS = ['default', 'base', 'dpi-fit', 'size-fit', 'largest'] as const;

export type Hint = (typeof HINTS)[number];

/** Ignores case and stray spaces. Undefined for anything that is not a hint. */
export function parseHint(text: string | null | undefined): Hint | undefined {
  const word = text?.trim().toLowerCase() as Hint;
  return HINTS.includes(word) ? word : undefined;
}
