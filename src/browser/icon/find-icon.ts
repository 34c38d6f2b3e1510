import { memo } from '../../core/helpers/memo.js';
import type { Soon } from '../../core/helpers/soon.js';
import { BUNDLED_ICONS } from '../../core/manifest/icon-set.js';
import type { LoadHost } from '../element/loader.js';
import { workers } from '../load/worker/worker-link.js';
import { drawingOf, type Drawing } from './drawing.js';
import { fetchIcon } from './fetch-icon.js';

type LookUp = typeof import('./look-up-icon.js');

/** By name. One that has come is there at once, so that it is painted in an element's first frame. */
export const drawings = new Map<string, Soon<Drawing>>();

let lookUp: Promise<LookUp> | undefined;

/** All but the usual case: a worker, an icon that has to be measured, and any failure. */
export const loadLookUp = (): Promise<LookUp> => (lookUp ??= import('./look-up-icon.js'));

async function load(icon: string): Promise<Drawing> {
  const fetched = workers?.controller ? undefined : await fetchIcon(icon).catch(() => undefined);
  if (fetched) void workers?.ready.then(loadLookUp).then((code) => code.giveToWorker(icon, fetched));
  const drawing = drawingOf(fetched?.text ?? '') ?? (await (await loadLookUp()).lookUpIcon(icon));
  drawings.set(icon, drawing);
  return drawing;
}

/** From the app's bundle, from what a server has written inside the element, or else from the icon's set. */
export const findIcon = ({ icon, firstElementChild: child }: LoadHost): Soon<Drawing> =>
  memo(drawings, icon, () => {
    const bundled = (globalThis as Record<symbol, Record<string, string> | undefined>)[Symbol.for(BUNDLED_ICONS)];
    const written = child?.getAttribute('data-mri-all') === icon ? child.outerHTML : '';
    const atHand = drawingOf(bundled?.[icon] ?? written);
    return atHand ?? load(icon);
  });
