import { appearanceIn } from '../appearance/appearance-url.js';
import { MAX_SCALE, MAX_SIDE } from '../limits.js';
import { MriError } from '../mri-error.js';
import { toNeed, type PixelNeed } from '../selection/resolve.js';
import { scaleSize, type Size } from '../helpers/size.js';

/** Device pixels, or a multiple of the base size. */
export type Need = PixelNeed | number;

export const needFor = (need: Need, base: Size): PixelNeed =>
  toNeed(typeof need === 'number' ? { ...scaleSize(base, need), cssWidth: base.width } : need);

const OURS = /^mri(-try|-css)?(=|$)/;

/** Edits the query as text: `URLSearchParams` would re-encode the other parameters and break signed URLs. */
export function withParameter(url: string, parameter?: string): string {
  const parsed = new URL(url);
  const kept = parsed.search.slice(1).split('&');
  const query = [...kept.filter((each) => !OURS.test(each)), parameter].filter(Boolean).join('&');
  parsed.search = query && '?' + query;
  return parsed.href;
}

/** `attempt` makes a retry's URL new, since a document reuses any image that it has already loaded. */
export function toRequestUrl(url: string, need: Need, attempt?: number): string {
  const parameters = [typeof need === 'number' ? `mri=${need}x` : `mri=${need.width}x${need.height}`];
  if (typeof need !== 'number' && need.cssWidth) parameters.push(`mri-css=${need.cssWidth}`);
  if (attempt) parameters.push(`mri-try=${attempt}`);
  return withParameter(url, parameters.join('&'));
}

export function parseRequestUrl(requestUrl: string): { url: string; need: Need } {
  const { searchParams } = new URL(requestUrl);
  const value = searchParams.get('mri') ?? '';
  const [, first, second] = /^(\d*\.?\d+)x(\d*\.?\d+)?$/i.exec(value.trim()) ?? [];
  const within = (text: string | undefined, limit: number): boolean => Number(text) > 0 && Number(text) <= limit;
  if (!(second ? within(first, MAX_SIDE) && within(second, MAX_SIDE) : within(first, MAX_SCALE))) {
    throw new MriError(
      'bad-request',
      `"mri=${value.slice(0, 40)}" is not a size. Write mri=48x48 (up to ${MAX_SIDE}) or mri=2x (up to ${MAX_SCALE}).`,
    );
  }
  const appearance = searchParams.get('mri-appearance');
  if (appearance !== null && !appearanceIn(requestUrl)) {
    throw new MriError(
      'bad-request',
      `"mri-appearance=${appearance.slice(0, 40)}" is not an appearance. Write light, dark or contrast.`,
    );
  }
  const url = withParameter(requestUrl).split('#')[0]!;
  if (!second) return { url, need: Number(first) };
  const cssWidth = searchParams.get('mri-css') ?? undefined;
  const size = { width: Number(first), height: Number(second) };
  return { url, need: within(cssWidth, MAX_SIDE) ? { ...size, cssWidth: Number(cssWidth) } : size };
}
