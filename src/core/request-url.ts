import { MAX_SCALE, MAX_SIDE } from './limits.js';
import { MriError } from './mri-error.js';
import { toNeed } from './resolve.js';
import { scaleSize, type Size } from './size.js';

/** Device pixels, or a multiple of the base size. */
export type Need = Size | number;

export const needFor = (need: Need, base: Size): Size =>
  toNeed(typeof need === 'number' ? scaleSize(base, need) : need);

const OURS = /^mri(-try)?(=|$)/;

/** Edits the query as text: `URLSearchParams` would re-encode the other parameters and break signed URLs. */
export function withParameter(url: string, parameter?: string): string {
  const parsed = new URL(url);
  const kept = parsed.search.slice(1).split('&');
  const query = [...kept.filter((each) => !OURS.test(each)), parameter].filter(Boolean).join('&');
  parsed.search = query && '?' + query;
  return parsed.href;
}

/** `attempt` makes a retry's URL new, since a document reuses any image that it has already loaded. */
export const toRequestUrl = (url: string, need: Need, attempt?: number): string =>
  withParameter(
    url,
    `mri=${typeof need === 'number' ? need + 'x' : need.width + 'x' + need.height}${attempt ? '&mri-try=' + attempt : ''}`,
  );

export function parseRequestUrl(requestUrl: string): { url: string; need: Need } {
  const value = new URL(requestUrl).searchParams.get('mri') ?? '';
  const [, first, second] = /^(\d*\.?\d+)x(\d*\.?\d+)?$/i.exec(value.trim()) ?? [];
  const within = (text: string | undefined, limit: number): boolean => Number(text) > 0 && Number(text) <= limit;
  if (!(second ? within(first, MAX_SIDE) && within(second, MAX_SIDE) : within(first, MAX_SCALE))) {
    throw new MriError(
      'bad-request',
      `"mri=${value.slice(0, 40)}" is not a size. Write mri=48x48 (up to ${MAX_SIDE}) or mri=2x (up to ${MAX_SCALE}).`,
    );
  }
  return {
    url: withParameter(requestUrl).split('#')[0]!,
    need: second ? { width: Number(first), height: Number(second) } : Number(first),
  };
}
