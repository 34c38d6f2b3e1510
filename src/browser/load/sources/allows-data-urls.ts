import { pageWide } from '../page/page.js';
import { openImage } from './open-image.js';

const PIXEL = 'data:image/gif;base64,R0lGODlhAQABAIAAAAAAAAAAACH5BAEAAAAALAAAAAABAAEAAAICRAEAOw==';

/** A content security policy may forbid `data:` images, and there is no way to ask but to try one. */
export const allowsDataUrls = (): Promise<boolean> =>
  pageWide('allowsDataUrls', () => openImage(PIXEL).then(Boolean, () => false));
