import { CONTRAST_QUERIES, type Appearance } from '../../core/appearance/appearance.js';
import { closestAppearance } from '../../core/appearance/select-appearance.js';
import type { ManifestImage } from '../../core/manifest/manifest.js';

export const COLOR_SCHEMES = ['light', 'dark', 'light dark'] as const;

export type ColorScheme = (typeof COLOR_SCHEMES)[number];

/** The last has no `media`, and applies where none before it does. */
export interface Choice {
  readonly media?: string;
  readonly appearance: Appearance | undefined;
}

const DARK = '(prefers-color-scheme: dark)';

/** Which artwork an element would show under which of the user's settings, as a `<picture>` lists them. */
export function appearanceChoices(image: ManifestImage, asked: Appearance | undefined, scheme: ColorScheme): Choice[] {
  if (asked && asked !== 'contrast') return [{ appearance: closestAppearance(image, asked) }];
  const choices: Choice[] = [];
  for (const each of scheme === 'light dark' ? (['dark', 'light'] as const) : [scheme]) {
    const when = each === 'dark' && scheme === 'light dark' ? [DARK] : [];
    const withContrast = closestAppearance(image, `${each}-contrast`);
    const usual = asked ? withContrast : closestAppearance(image, each);
    if (withContrast !== usual) {
      choices.push({
        media: CONTRAST_QUERIES.map((query) => [...when, query].join(' and ')).join(', '),
        appearance: withContrast,
      });
    }
    choices.push({ media: when[0], appearance: usual });
  }
  return choices.every(({ appearance }) => appearance === choices[0]!.appearance) ? choices.slice(-1) : choices;
}
