import { decodesAvif } from './decodes-avif.js';

/** What every browser that we run in accepts for an `<img>`. A host may choose a format by it. */
export const IMAGE_ACCEPT = 'image/webp,image/*,*/*;q=0.8';

/** What this browser accepts for an `<img>`. */
export const browserAccept = async (): Promise<string> => ((await decodesAvif()) ? 'image/avif,' : '') + IMAGE_ACCEPT;
