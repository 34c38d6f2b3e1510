import Negotiator from 'negotiator';
import { needFor, parseRequestUrl, type Need } from '../../core/protocol/request-url.js';
import { CROP_PARAMETER, isCrop } from '../../core/selection/crop.js';
import { isEnough } from '../../core/selection/resolve.js';
import type { Size } from '../../core/helpers/size.js';
import type { StepSize } from '../encode/pixels.js';
import type { Accepted } from '../encode/recipes.js';
import type { Preset } from './presets.js';
import { Refusal } from './refusal.js';

/** What a URL's query asks for. */
interface Query {
  readonly need?: Need;
  readonly crop?: string;
  readonly preset?: Required<Preset>;
}

function needIn(query: string): Need {
  try {
    return parseRequestUrl(`http://localhost/?${query}`).need;
  } catch (error) {
    throw new Refusal(400, (error as Error).message);
  }
}

/** It throws a `Refusal` for a value that is not on our lists, so that the number of files is bounded. */
export function readQuery(query: string, presets: ReadonlyMap<string, Required<Preset>>): Query {
  const parameters = new URLSearchParams(query);
  const name = parameters.get('mri-preset');
  if (name !== null) {
    if (!presets.has(name)) throw new Refusal(400, 'There is no such preset. Add it to the handler’s "presets".');
    return { preset: presets.get(name) };
  }
  const crop = parameters.get(CROP_PARAMETER) ?? undefined;
  if (crop !== undefined && !isCrop(crop)) {
    throw new Refusal(400, `${CROP_PARAMETER} is not a listed shape, such as 1:1.`);
  }
  return parameters.has('mri') ? { need: needIn(query), crop } : {};
}

/** The smallest that is large enough, or else the largest. */
export function stepFor(steps: readonly StepSize[], need: Need, base: Size): StepSize | undefined {
  const size = needFor(need, base);
  return steps.find((step) => isEnough(typeof need === 'number' ? (step.whole ?? step) : step, size)) ?? steps.at(-1);
}

export function acceptedIn(accept: string, mayBeAvif: boolean): Accepted {
  const types = new Negotiator({ headers: { accept } }).mediaTypes();
  if (mayBeAvif && types.includes('image/avif')) return 'avif';
  return types.includes('image/webp') ? 'webp' : 'jpegOrPng';
}
