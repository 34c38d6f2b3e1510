import { addParameter } from '../protocol/names.js';
import type { Appearance } from './appearance.js';

// Each appearance of an image has a logical URL of its own, so all that is kept by logical URL keeps them apart.

const PARAMETER = /([?&])mri-appearance=(light|dark|(?:light-|dark-)?contrast)(&|(?=#|$))/i;

export const appearanceIn = (url: string): Appearance | undefined =>
  PARAMETER.exec(url)?.[2]!.toLowerCase() as Appearance | undefined;

export const plainUrl = (url: string): string =>
  url.replace(PARAMETER, (_all, before: string, _name, after: string) => after && before);

/** With no appearance, it is the plain image's URL. */
export function appearanceUrl(url: string, appearance: Appearance | undefined): string {
  const plain = plainUrl(url);
  return appearance ? addParameter(plain, 'mri-appearance=' + appearance) : plain;
}
