import type { Picture, Source } from '../delivery/sources/source.js';
import type { Measurement } from './need/measure.js';

export interface Status {
  readonly given: Readonly<Record<string, string | null | undefined>>;
  readonly picture?: Picture;
  readonly source?: Source;
  readonly measurement?: Measurement;
}
