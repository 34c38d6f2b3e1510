// The entry of `mri-img.js`, which runs only in browsers.
import { defineElement } from './element/define.js';

export * from './api.js';

defineElement(async () => (await import('./element/plain-loader.js')).PlainLoader);
