import { transformUrl, type ImageCdn } from 'unpic';

/** No source URL is likely to hold this number, and providers pass it through unchanged. */
const MARK = 918_273_645;

/** The URL under which an unpic provider resizes a source, with `{width}` in place of the width. */
export function providerTemplate(provider: string, source: string): string | undefined {
  const { origin, hostname, pathname, search } = new URL(source);
  // Some of unpic's providers know only https on its usual port, and Cloudflare's takes a path within the zone.
  let from = origin;
  if (provider === 'cloudinary') from = `https://${hostname}`;
  if (provider === 'cloudflare') from = '';
  const url: unknown = transformUrl({ url: from + pathname + search, provider: provider as ImageCdn, width: MARK });
  if (typeof url !== 'string' || !url.includes(String(MARK))) return undefined;
  return (url.startsWith(from + '/') ? origin + url.slice(from.length) : url).replaceAll(String(MARK), '{width}');
}
