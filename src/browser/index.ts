import { defineElement } from './element/define.js';
import { PlainLoader } from './element/plain-loader.js';

export * from './api.js';

// A unit test looks for the element as soon as it has rendered it.
defineElement(() => PlainLoader);
