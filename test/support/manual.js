import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './files.js';

/** The code blocks of a Markdown page. `saveAs` is the path that the sentence before one tells the reader to give it. */
export const blocksOf = (path) =>
  [...readFileSync(join(ROOT, path), 'utf8').matchAll(/(?:Save this as\s`(.*)`:\n\n)?```(\w+)\n([^]*?)```/g)].map(
    ([, saveAs, language, text]) => ({ saveAs, language, text }),
  );
