import { imageType } from '../../core/protocol/image-type.js';
import { MriError } from '../../core/mri-error.js';
import { blobToDataUrl } from './data-url.js';

/** An `<img>`, and CSS, always send cookies to their own origin. This gives them a `data:` URL instead. */
export async function fetchCookieless(url: string, signal?: AbortSignal): Promise<string> {
  const response = await fetch(url, { credentials: 'omit', signal });
  const bytes = new Uint8Array(await response.arrayBuffer());
  const type = imageType(bytes);
  if (!response.ok || !type) throw new MriError('image-unavailable', `${url} gives no image without cookies.`);
  return blobToDataUrl(new Blob([bytes], { type }));
}
