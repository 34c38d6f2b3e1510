import { MriError } from '../../../core/mri-error.js';

/** The element goes on trying after an error with this cause. */
export const unreachable = (url: string): MriError =>
  new MriError('image-unavailable', `${url} did not load, because the network failed.`, 'unreachable');
