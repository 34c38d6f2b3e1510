import type { CachePolicy } from '../../core/protocol/protocol.js';

/** The answers that end a copy's life: the file is gone, or is not this user's to see. */
export const isRefusal = (status: unknown): boolean => [401, 403, 404, 410].includes(status as number);

/** What a response says of itself. Undefined where it does not say whose it is, as most do not. */
export function cachePolicyOf(headers: Headers): CachePolicy | undefined {
  const control = headers.get('cache-control') ?? '';
  const vary = headers.get('vary') ?? '';
  if (/\bno-store\b/i.test(control) || vary.includes('*')) return 'no-store';
  // `private="Set-Cookie"` speaks of that header alone.
  if (/\bprivate\b(?!=)/i.test(control) || /(^|,) *(cookie|authorization) *(,|$)/i.test(vary)) return 'private';
  return /\bpublic\b/i.test(control) ? 'public' : undefined;
}
