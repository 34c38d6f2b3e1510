import type { Shown } from '../../../core/protocol/protocol.js';
import { emit, page } from '../page/page.js';

/** Bounds the memory of a page that never gets a worker. */
const MAX_REMEMBERED = 4096;

export const shownBefore = (url: string, variantUrl: string): Shown | undefined =>
  page.shown.get(url + ' ' + variantUrl);

export function rememberShown(shown: Shown): void {
  page.shown.set(shown.url + ' ' + shown.variant.url, shown);
  if (page.shown.size > MAX_REMEMBERED) page.shown.delete(page.shown.keys().next().value!);
  emit('shown');
}
