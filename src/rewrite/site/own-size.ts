import { readFileSync } from 'node:fs';
import type { SourceFile } from '../../build/read/source-file.js';
import { NO_LIGHTER_FILE, type Context } from './context.js';
import { OUR_FOLDER } from './folders.js';

export interface OwnSizeFile {
  readonly url: string;
  readonly type: string;
}

/**
 * Publishes a picture's lighter files of its own size, in those of these formats that it has. They are named after its
 * path, and not their content: a sheet that a browser has kept must still find them when the picture has changed.
 */
export function ownSizeFiles(
  source: SourceFile,
  originalUrl: string,
  formats: readonly string[],
  { pictures, files, tally }: Context,
): OwnSizeFile[] {
  const lighter = pictures.lighterFiles(source, 'own size').filter(({ format }) => formats.includes(format));
  if (lighter[0]) tally.improve(source, { before: source.fileBytes, after: lighter[0].bytes, lighter: lighter[0] });
  else tally.leave(source.path, NO_LIGHTER_FILE);
  return lighter.map(({ format, location }) => ({
    url:
      files.put(`${OUR_FOLDER}/${source.path}.${format}`, () => readFileSync(location)) + new URL(originalUrl).search,
    type: `image/${format}`,
  }));
}
