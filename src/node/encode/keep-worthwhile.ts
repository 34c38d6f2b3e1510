import type { Size } from '../../core/helpers/size.js';
import type { SourceFile } from '../build/read/source-file.js';
import { publishable, extensionOf, type Encoded, type EncodedStep } from './encoders.js';

/** The files of one size, the newest format first. */
export interface Step {
  readonly size: Size;
  readonly files: Encoded[];
}

/** The order in which a browser prefers them. */
const NEWEST_FIRST = ['avif', 'webp', 'jpg', 'gif', 'png'];

/** The master's own file takes the place of what came out heavier. */
function withMaster(files: Encoded[], master: SourceFile): Encoded[] {
  const data = publishable(master);
  const format = extensionOf(master);
  const isLighter = (file: Encoded): boolean => file.data.length <= (data?.length ?? master.fileBytes);
  const lighter = files.filter(isLighter);
  if (lighter.length === files.length) return files;
  const all = data && !lighter.some((file) => file.format === format) ? [...lighter, { format, data }] : lighter;
  // A browser that lacks AVIF needs some file, however heavy.
  const isEnough = all.some((file) => file.format !== 'avif');
  const fallbacks = files.filter((file) => file.format !== 'avif').sort((a, b) => a.data.length - b.data.length);
  return (isEnough ? all : [...all, ...fallbacks.slice(0, 1)]).sort(
    (a, b) => NEWEST_FIRST.indexOf(a.format) - NEWEST_FIRST.indexOf(b.format),
  );
}

/**
 * Takes steps and returns files, both from the smallest up. A file is kept only if it is no heavier
 * than the master, and lighter than every older format of its size and every larger file that could be shown instead.
 */
export function keepWorthwhile(steps: readonly Step[], master: SourceFile): EncodedStep[] {
  const kept: EncodedStep[] = [];
  for (const { size, files } of steps.toReversed()) {
    const isTop = !kept.length;
    // Browsers with AVIF pass over a step's older formats, if it has an AVIF that is worth keeping.
    const hasAvif = files.some(
      ({ format, data }) => format === 'avif' && kept.every((other) => data.length < other.data.length),
    );
    for (const { format, data } of (isTop ? withMaster(files, master) : files).toReversed()) {
      const rivals = kept.filter((other) => !hasAvif || format === 'avif' || other.format !== 'avif');
      const isLighter = rivals.every((other) => data.length < other.data.length);
      if (isLighter && (isTop || data.length <= master.fileBytes)) kept.push({ ...size, format, data });
    }
  }
  return kept.reverse();
}
