import { page } from '../load/page/page.js';
import type { MriImg } from '../element/mri-img.js';

/** Calls back whenever an element shows a picture or is measured again. */
export function onStatus(listener: (element: MriImg) => void, signal?: AbortSignal): void {
  page.events.addEventListener('status', (event) => listener((event as CustomEvent<MriImg>).detail), { signal });
}
