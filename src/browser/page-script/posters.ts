import { LighterFile } from './lighter-file.js';
import { realValue } from './native.js';
import { authoredValue, override, restore } from './overrides.js';
import { absolute, needsManifest, pictureAt } from './pictures.js';

/** Each lives as long as its video. */
const files = new WeakMap<Element, LighterFile>();

/** A poster gives a video its box, so its lighter file has the original's size. Returns whether it waits for the manifest. */
export function adoptPoster(video: Element, mayWait: boolean): boolean {
  const url = authoredValue(video, 'poster') ?? '';
  if (mayWait && needsManifest(url)) {
    override(video, 'poster', null);
    return true;
  }
  const picture = pictureAt(url);
  if (!picture) {
    restore(video, 'poster');
    return false;
  }
  // One that is in the page's HTML is on its way already.
  picture.keep(realValue(video, 'poster') ?? '');
  const isInUse = (): boolean => video.isConnected;
  const file: LighterFile = new LighterFile(picture, absolute(url), isInUse, () => {
    const isDue = authoredValue(video, 'poster') === url && absolute(realValue(video, 'poster') ?? '') !== file.url;
    // After a poster has failed, WebKit loads another only if the attribute is removed first.
    if (isDue) for (const value of [null, file.url!]) override(video, 'poster', value);
  });
  files.set(video, file);
  file.show(picture);
  return false;
}
