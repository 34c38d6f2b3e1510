interface Sharing {
  /** The `Cache-Control` that earlier middleware has set. */
  readonly earlier: string;
  /** The `private` option's verdict on this picture. Undefined where the app has said nothing. */
  readonly isPrivate?: boolean;
  readonly hasCredentials: boolean;
  readonly maxAge: number;
}

/** It does not say `private`, so that the worker may still find out that the answer is everybody's. */
const ASK_FIRST = 'no-cache, max-age=0';

const secondsIn = (control: string, directive: string): number | undefined => {
  const seconds = new RegExp(`\\b${directive}="?(\\d+)`, 'i').exec(control)?.[1];
  return seconds ? Number(seconds) : undefined;
};

/** The `Cache-Control` of an answer. It never allows more than the app has. */
export function cacheControl({ earlier, isPrivate, hasCredentials, maxAge }: Sharing): string {
  if (/\b(private|no-store)\b(?!=)/i.test(earlier)) return earlier;
  if (isPrivate) return 'private, no-cache';
  if (/\bno-cache\b/i.test(earlier) || (hasCredentials && isPrivate === undefined)) return ASK_FIRST;
  const limit = secondsIn(earlier, 'max-age') ?? Infinity;
  // Some CDNs store nothing that is stale from the start.
  const inCdn = Math.min(maxAge || 1, secondsIn(earlier, 's-maxage') ?? limit);
  const kept = earlier.match(/\b((must|proxy)-revalidate|no-transform)\b/gi) ?? [];
  const shared = !earlier || /\bpublic\b/i.test(earlier) ? ['public'] : [];
  return [...shared, `max-age=${Math.min(maxAge, limit)}`, `s-maxage=${inCdn}`, ...kept].join(', ');
}
