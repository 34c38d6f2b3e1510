import { atWidth, ladder } from './ladder.js';
import type { Size } from '../helpers/size.js';

/** The size that comes back when a CDN is asked for a width. None enlarges an image. */
interface CdnStep {
  readonly asked: number;
  readonly size: Size;
}

/** Next.js, and Vercel with it, refuse any width that the site's settings do not list. These are the defaults. */
const NEXT_WIDTHS = [32, 48, 64, 96, 128, 256, 384, 640, 750, 828, 1080, 1200, 1920, 2048, 3840];
const CONTENTFUL_MAX_WIDTH = 4000;

/** The steps of one image, smallest first. `widths` are those that the manifest gives, if it does. */
export function stepsFor(base: Size, provider: string | undefined, widths: number[] | undefined): CdnStep[] {
  const isListOnly = provider === 'nextjs' || provider === 'vercel';
  const top =
    provider === 'contentful' && base.width > CONTENTFUL_MAX_WIDTH ? atWidth(base, CONTENTFUL_MAX_WIDTH) : base;
  const wanted = widths ?? (isListOnly ? NEXT_WIDTHS : ladder(top).map(({ width }) => width));
  const steps: CdnStep[] = [];
  for (const width of wanted.toSorted((a, b) => a - b)) {
    const size = atWidth(base, Math.min(width, top.width));
    if (size.width !== steps.at(-1)?.size.width) steps.push({ asked: isListOnly ? width : size.width, size });
  }
  return steps;
}
