import type { CachePolicy } from '../core/protocol/protocol.js';

/** The answers that end a copy's life: the file is gone, or is not this user's to see. */
export const isRefusal = (status: unknown): boolean => [401, 403, 404, 410].includes(status as number);

/** `isBlind` means that cookies were sent to another origin, which hides its `Vary`. */
export function cachePolicyOf(headers: Headers, isBlind = false): CachePolicy {
  const control = headers.get('cache-control') ?? '';
  const vary = headers.get('vary') ?? '';
  if (/\bno-store\b/i.test(control) || vary.includes('*')) return 'no-store';
  // `private="Set-Cookie"` speaks of that header alone.
  const isPrivate = /\bprivate\b(?!=)/i.test(control) || /(^|,) *(cookie|authorization) *(,|$)/i.test(vary);
  return isPrivate || (isBlind && !/\bpublic\b/i.test(control)) ? 'private' : 'public';
}
