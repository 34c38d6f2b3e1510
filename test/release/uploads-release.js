// What release 510dcf9 built, adopted, served and stored: an unlisted manifest, a prefetch group, and the handler's cache.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, tempFolder } from '../support/files.js';

export const fixture = (path) => join(ROOT, 'test/fixtures/release-510dcf9', path);

export function copyOf(path, to = tempFolder()) {
  cpSync(fixture(path), to, { recursive: true });
  return to;
}

/** It stands in files that this release published with their metadata. */
export const SECRET = 'SecretPlace';

export const UPLOAD_PAGE = '<mri-img src="up/a.jpg" width="150" alt=""></mri-img>';
export const SAVED = { src: 'up/b.jpg', group: 'album', width: 120 };
