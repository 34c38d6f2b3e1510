/**
 * Until when a response is fresh by HTTP's rules, in milliseconds since 1970. Undefined where it gives no lifetime. Another
 * origin hides its age, which then only the HTTP cache knows, so that response counts as stale here.
 */
export function freshUntil({ headers, redirected }: Response): number | undefined {
  const control = headers.get('cache-control') ?? '';
  const date = Date.parse(headers.get('date') ?? '');
  const maxAge = /\bmax-age="?(\d+)/i.exec(control)?.[1];
  const lifetime = maxAge ? +maxAge * 1000 : Date.parse(headers.get('expires') ?? '') - date;
  // A redirect has a lifetime of its own, which is hidden.
  if (!(lifetime > 0) || redirected || /\bno-cache\b/i.test(control)) return undefined;
  return Math.min(date, Date.now() - Number(headers.get('age')) * 1000) + lifetime || 0;
}
