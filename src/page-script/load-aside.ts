import { realValue, setRealValue } from './overrides.js';

/** Resolves to whether a file can be shown. It is fetched as `model` would fetch it, so that the two share one download. */
export const loadAside = (url: string, model?: Element): Promise<boolean> =>
  new Promise((resolve) => {
    const img = new Image();
    for (const name of model ? ['crossorigin', 'referrerpolicy'] : []) setRealValue(img, name, realValue(model!, name));
    img.onload = (): void => resolve(true);
    img.onerror = (): void => resolve(false);
    setRealValue(img, 'src', url);
  });
