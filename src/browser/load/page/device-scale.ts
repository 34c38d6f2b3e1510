import { pageSettings } from './settings.js';

/** The screen's scale times any pinch zoom, under the page's cap. */
export const deviceScale = (pinch = 1, view: { devicePixelRatio?: number } = self as object): number =>
  Math.min(
    (view.devicePixelRatio ?? 1) * pinch,
    pageSettings().maxDeviceScale ?? Infinity,
    (navigator as { connection?: { saveData?: boolean } }).connection?.saveData ? 1 : Infinity,
  );
