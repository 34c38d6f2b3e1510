// The site that release 827978b adopted and visited, and its build with AVIF and tables.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, tempFolder } from '../support/files.js';

export const fixture = (path) => join(ROOT, 'test/fixtures/release-827978b', path);

export function copyOf(path, to = tempFolder()) {
  cpSync(fixture(path), to, { recursive: true });
  return to;
}

/** Everything on its first page that shows a picture, and their colours. */
export const SHOWN = { selector: 'img, p, video', colors: ['red', 'green', 'green', 'red', 'blue', 'blue'] };

/** The smallest set that the build writes as tables. */
export const ICON_COUNT = 256;
