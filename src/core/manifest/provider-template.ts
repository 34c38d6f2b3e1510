import { transformUrl, type ImageCdn, type ProviderOperations } from 'unpic';

/** Two widths that no provider clamps. They differ in every digit, so their URLs differ just where the width goes. */
const [WIDTH, OTHER_WIDTH] = ['1111', '2222'];

/** These run on the site itself. They take its own images by path, and refuse a full URL that their settings do not list. */
const ON_THE_SITE = ['astro', 'ipx', 'netlify', 'nextjs', 'vercel'];

/** These enlarge a small picture unless they are told not to, and an unlisted one's size is learned from its file. */
const NO_ENLARGING: Partial<ProviderOperations> = {
  cloudflare: { fit: 'scale-down' },
  cloudflare_images: { fit: 'scale-down' },
  hygraph: { fit: 'max' },
  imagekit: { c: 'at_max' },
  uploadcare: { stretch: 'off' },
  wsrv: { fit: 'inside', we: true },
};

/** The reader of manifests puts this in place of an unlisted picture's name. */
const isUnlisted = (path: string): boolean => /mri-?any/.test(path);

function urlAt(width: string, provider: string, source: string, site?: string): string | undefined {
  const { origin, hostname, pathname, search } = new URL(source);
  let from = origin;
  // unpic knows Cloudinary only on https and its usual port, and Cloudflare takes a path within the zone.
  if (provider === 'cloudinary') from = `https://${hostname}`;
  if (provider === 'cloudflare' || (origin === site && ON_THE_SITE.includes(provider))) from = '';
  const asked = { url: from + pathname + search, provider: provider as ImageCdn, width: Number(width) };
  // unpic takes the name of a variant of Cloudflare Images, or the lack of one, for an option with no value.
  const url = transformUrl(asked, isUnlisted(pathname) ? NO_ENLARGING : {})?.replace(/\/[^/,]*=undefined,/, '/');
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
