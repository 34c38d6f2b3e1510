import { MAX_ICON_SIDE } from '../../core/limits.js';
import { connected } from './connected.js';
import type { LoadHost } from './loader.js';

function loadIfHiddenIcon(host: LoadHost): void {
  const { phase, base, source } = host.status ?? {};
  if (phase !== 'loading' || !base || !source || (host.checkVisibility?.() ?? host.getClientRects().length)) return;
  const { width, bytes } = source.pick(base, undefined, base);
  if (base.width <= MAX_ICON_SIDE || (width === Infinity && bytes)) host.refresh();
}

/** Loads the icons in closed dialogs and the like, so that the worker has them. An "offline" banner is first shown with no network. */
export function keepHiddenIcons(): void {
  connected.forEach(loadIfHiddenIcon);
  document.addEventListener('mri-size', ({ target }) => setTimeout(loadIfHiddenIcon, 0, target));
}
