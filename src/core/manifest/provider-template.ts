import { transformUrl, type ImageCdn } from 'unpic';

/** Two widths that no provider clamps. They differ in every digit, so their URLs differ just where the width goes. */
const [WIDTH, OTHER_WIDTH] = ['1111', '2222'];

/** These run on the site itself. They take its own images by path, and refuse a full URL that their settings do not list. */
const ON_THE_SITE = ['astro', 'ipx', 'netlify', 'nextjs', 'vercel'];

function urlAt(width: string, provider: string, source: string, site?: string): string | undefined {
  const { origin, hostname, pathname, search } = new URL(source);
  let from = origin;
  // unpic knows Cloudinary only on https and its usual port, and Cloudflare takes a path within the zone.
  if (provider === 'cloudinary') from = `https://${hostname}`;
  if (provider === 'cloudflare' || (origin === site && ON_THE_SITE.includes(provider))) from = '';
  const url = transformUrl({ url: from + pathname + search, provider: provider as ImageCdn, width: Number(width) });
  return url?.startsWith(from + '/') ? origin + url.slice(from.length) : url;
}

/** The URL under which an unpic provider resizes a source, with `{width}` in place of the width. */
export function providerTemplate(provider: string, source: string, site?: string): string | undefined {
  const [one, other] = [WIDTH, OTHER_WIDTH].map((width) => urlAt(width, provider, source, site));
  if (!one || !other || one === other || one.length !== other.length) return undefined;
  // The source's own URL may hold the same digits, so only those that change are replaced.
  const marked = one.replace(/./g, (char, at: number) => (char === other[at] ? char : '\0'));
  return marked.replaceAll('\0'.repeat(WIDTH.length), '{width}');
}
