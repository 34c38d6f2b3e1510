import { closest } from 'fastest-levenshtein';
import { MriError } from '../mri-error.js';
import { splitIcon } from './icon-set.js';

/** `names` are those of the icon's set. */
export function unknownIcon(icon: string, names: readonly string[]): MriError {
  const [prefix, name] = splitIcon(icon);
  const fix = names.length ? ` Did you mean "${prefix}:${closest(name, names)}"?` : '';
  return new MriError('unknown-icon', `There is no icon "${icon}".${fix}`);
}

export const unknownSet = (icon: string): MriError =>
  new MriError(
    'unknown-icon',
    icon.includes(':')
      ? `"${icon}" is of no set that this page knows. Add <link rel="mri-manifest" data-prefix="${splitIcon(icon)[0]}" href="…">.`
      : `"${icon}" does not name its set. Write it as "ui:${icon}".`,
  );
