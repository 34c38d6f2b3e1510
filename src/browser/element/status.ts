import type { Picture, Source } from '../load/sources/source.js';
import type { Measurement } from '../measure/measure.js';

export interface Status {
  readonly picture?: Picture;
  readonly source?: Source;
  readonly measurement?: Measurement;
}
