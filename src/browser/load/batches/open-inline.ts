import type { Variant } from '../../../core/manifest/manifest.js';
import type { Inline, Provenance } from '../../../core/protocol/protocol.js';
import { toDataUrl } from '../../net/data-url.js';
import { page } from '../page/page.js';
import { openImage } from '../sources/open-image.js';
import type { LoadOptions, Picture, WantedFile } from '../sources/source.js';
import { shownBefore } from '../worker/shown.js';

export const toInline = (variant: Variant, body: Uint8Array, from: Provenance): Inline => ({
  variant,
  from,
  dataUrl: toDataUrl(body, 'image/' + (variant.format === 'svg' ? 'svg+xml' : variant.format)),
});

/**
 * Opens a small file from a `data:` URL, which `inBatch` gets together with the others that are needed now: a request costs
 * far more than an icon's bytes. Undefined where it has to be fetched by itself.
 */
export async function openInline(
  { url, fragment = '', variant }: WantedFile,
  options: LoadOptions,
  inBatch: () => Promise<Inline | undefined>,
): Promise<Picture | undefined> {
  // A batch is sent with the default credentials and referrer.
  if (page.settings.batch === false || options.crossOrigin === 'use-credentials' || options.referrerPolicy) return;
  const shown = shownBefore(url, variant.url);
  const inline = shown ? shown.body && toInline(variant, shown.body, 'cache') : await inBatch();
  if (!inline) return;
  const node = await openImage(inline.dataUrl + fragment, options).catch(() => undefined);
  return node && { ...inline, node };
}
