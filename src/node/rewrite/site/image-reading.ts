import { readFileSync } from 'node:fs';
import { memo } from '../../../core/helpers/memo.js';
import type { ServedFolder } from '../folder/served-folder.js';
import type { Page } from '../page/page.js';

const READS_IMAGES = /\.(natural(Width|Height)|drawImage|createPattern|tex(Sub)?Image2D)\b|createImageBitmap\(/;

/**
 * Returns a test for pages whose scripts look at images' pixels or natural sizes. Once the window has loaded, such a script
 * may take every image for loaded, and nothing can make one load in the middle of a call.
 */
export function imageReadingTest(site: ServedFolder): (page: Page) => boolean {
  const known = new Map<string, { reads: boolean }>();
  function reads(url: string | undefined): boolean {
    const file = url && site.fileAt(url);
    if (!file) return false;
    return memo(known, file, () => {
      const code = readFileSync(file, 'latin1');
      return { reads: !code.startsWith('/* mri-img */') && READS_IMAGES.test(code) };
    }).reads;
  }
  return (page) =>
    page.hasScripts && (READS_IMAGES.test(page.text) || page.scripts.some((tag) => reads(page.urls.of(tag, 'src'))));
}
