import { HINTS, parseHint } from '../../../core/selection/hint.js';
import { MriError } from '../../../core/mri-error.js';
import { absolute } from './page-document.js';
import { emit, page } from './page.js';
import type { Settings } from './settings.js';

const RULES: Record<string, [rule: string, holds: (value: never) => unknown]> = {
  hint: [HINTS.join(' or '), (value) => parseHint(String(value))],
  sizePolicy: ['a function', (value) => typeof value === 'function'],
  maxDeviceScale: ['above zero', (value) => value > 0],
  manifests: ['a list of URLs', Array.isArray],
  worker: ['a URL', (value) => typeof value === 'string'],
  batch: ['true or false', (value) => value === !!value],
};

/** Changes the given settings for the whole page. `undefined` restores a setting's default. */
export function configure(settings: Settings): void {
  for (const [name, value] of Object.entries(settings)) {
    const [rule, holds] = RULES[name] ?? [`renamed to one of ${Object.keys(RULES)}`];
    if (!holds || (value !== undefined && !holds(value as never))) {
      throw new MriError('bad-option', `configure(): "${name}" must be ${rule}.`);
    }
  }
  Object.assign(page.settings, settings);
  // A relative URL means what it does now, whatever route the page goes to later. A server has no page.
  if (globalThis.location && settings.manifests) page.settings.manifests = settings.manifests.map(absolute);
  if (globalThis.location && settings.worker) page.settings.worker = absolute(settings.worker);
  emit('settings');
}
