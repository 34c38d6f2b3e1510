import { CONTRAST_QUERIES, parseAppearance, type Appearance } from '../../../core/appearance/appearance.js';
import { memo } from '../../../core/helpers/memo.js';

const IN_THE_DARK = 'rgb(255, 255, 255)';

/*
 * No property gives the colour scheme that an element really has, but `light-dark()` shows it. The transitions tell of
 * every change to that or to `--mri-appearance`, whatever its cause. A custom property cannot be transitioned
 * everywhere, so a built-in one takes its value.
 */
const PROBE_STYLE =
  'all:unset;display:contents;forced-color-adjust:none;color:light-dark(#000,#fff);' +
  'font-family:var(--mri-appearance,auto);transition:color 1ms,font-family 1ms allow-discrete';

function createProbe(parent: ParentNode & Node): HTMLElement {
  const probe = document.createElement('b');
  probe.style.cssText = PROBE_STYLE;
  return parent.appendChild(probe);
}

const probeOf = ({ shadowRoot }: Element): HTMLElement => shadowRoot!.querySelector('b') ?? createProbe(shadowRoot!);

const contrastQueries = new WeakMap<Document, MediaQueryList>();

const contrastQueryOf = ({ ownerDocument }: Element): MediaQueryList =>
  memo(contrastQueries, ownerDocument, () => (ownerDocument.defaultView ?? window).matchMedia(CONTRAST_QUERIES.join()));

function appearanceAt(probe: Element, asked: string | null | undefined): Appearance {
  const style = getComputedStyle(probe);
  const chosen = parseAppearance(asked) ?? parseAppearance(style.getPropertyValue('--mri-appearance'));
  if (chosen && chosen !== 'contrast') return chosen;
  // While its transition runs, the colour is still the old one.
  for (const transition of probe.getAnimations()) transition.finish();
  const scheme = style.color === IN_THE_DARK ? 'dark' : 'light';
  return chosen || contrastQueryOf(probe).matches ? `${scheme}-contrast` : scheme;
}

/** For an `<mri-img>`: its attribute, else `--mri-appearance`, else its colour scheme and the user's contrast. */
export const wantedAppearance = (host: Element): Appearance =>
  appearanceAt(probeOf(host), host.getAttribute('appearance'));

/** The same for the page as a whole, where there is no element. */
export function pageAppearance(asked?: string): Appearance {
  const probe = createProbe(document.body ?? document.documentElement);
  const appearance = appearanceAt(probe, asked);
  probe.remove();
  return appearance;
}

/** Calls `changed` whenever an element's appearance may be another, until the returned function is called. */
export function watchAppearance(host: Element, changed: () => void): () => void {
  const stop = new AbortController();
  probeOf(host).addEventListener('transitionend', changed, stop);
  contrastQueryOf(host).addEventListener('change', changed, stop);
  // It may have been moved to where another one applies.
  queueMicrotask(changed);
  return () => stop.abort();
}
