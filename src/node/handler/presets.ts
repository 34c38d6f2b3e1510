import sharp from 'sharp';
import { area } from '../../core/helpers/size.js';
import { MriError } from '../../core/mri-error.js';
import { DEFAULT_QUALITY } from '../build/options.js';
import type { SourceFile } from '../build/read/source-file.js';
import { encode, fitsWebp, type Encoded } from '../encode/encoders.js';
import { Refusal } from './refusal.js';
import { MAX_STEP_AREA } from './sizes.js';

/** An exact size, which the picture covers. */
export interface Preset {
  width: number;
  height: number;
  /** `jpeg` by default. */
  format?: 'jpeg' | 'png' | 'webp' | 'avif';
}

const FORMATS = ['jpeg', 'png', 'webp', 'avif'];
/** An uploaded SVG may take any time to draw. */
const MAX_SECONDS = 30;

export function readPresets(presets: Record<string, Preset> = {}): Map<string, Required<Preset>> {
  const read = Object.entries(presets).map(([name, given]) => {
    const { width, height, format = 'jpeg' } = { ...given };
    const preset = { width, height, format };
    const isSized = [width, height].every((side) => Number.isInteger(side) && side > 0);
    if (!isSized || !fitsWebp(preset) || area(preset) > MAX_STEP_AREA || !FORMATS.includes(format)) {
      throw new MriError(
        'bad-option',
        `The preset "${name}" needs a whole "width" and "height", of up to ${MAX_STEP_AREA / 1e6} megapixels, and a "format" out of ${FORMATS.join(', ')}.`,
      );
    }
    return [name, preset] as const;
  });
  return new Map(read);
}

/** The first frame, in sRGB, since it is for other programs. A small picture is enlarged. */
export async function makePreset(
  file: SourceFile,
  preset: Required<Preset>,
  quality = DEFAULT_QUALITY,
): Promise<Encoded> {
  if (file.isOnlyForBrowsers) throw new Refusal(415, 'This picture is served only at its own size.');
  const format = preset.format === 'jpeg' ? 'jpg' : preset.format;
  const pipeline = sharp(file.read(), { autoOrient: file.frames === 1, limitInputPixels: false, failOn: 'error' })
    .resize(preset.width, preset.height)
    .flatten(format === 'jpg' && { background: 'white' })
    .timeout({ seconds: MAX_SECONDS });
  return { format, data: await encode(pipeline, format, quality) };
}
