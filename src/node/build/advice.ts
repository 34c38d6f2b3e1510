import { readdirSync } from 'node:fs';
import { count } from './counts.js';
import type { BuiltImage } from './make/build-image.js';
import type { BuildContext } from './make/build-context.js';
import { MAX_SMALL_BYTES } from './write/file-store.js';

/** That of Cloudflare Pages' free plan, the lowest among the usual static hosts. */
const HOST_FILE_LIMIT = 20_000;

/** In an image `currentColor` is black, which is seldom what such a set's user wants. */
export function suggestMonochrome(images: readonly BuiltImage[], { options, store, problems }: BuildContext): void {
  if (options.monochrome.length || options.prefix) return;
  const usesTextColour = ({ isAlias, files }: BuiltImage): boolean =>
    !isAlias &&
    files.some(
      (file) =>
        file.format === 'svg' && file.bytes <= MAX_SMALL_BYTES && /currentcolor/i.test(store.read(file).toString()),
    );
  const found = images.filter(usesTextColour);
  if (!found.length) return;
  const folders = [...new Set(found.map(({ name }) => name.replace(/[^/]*$/, '')))];
  const glob = `${folders.length === 1 ? folders[0] : ''}*.svg`;
  problems.warn(
    'text-colour',
    found[0]!.name,
    `currentColor shows as black in ${count(found.length, 'icon')}. To paint them in the text colour, add --monochrome '${glob}'.`,
  );
}

export function warnOfFileCount(out: string, { options, problems }: BuildContext): void {
  const { length } = readdirSync(out, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  if (length <= HOST_FILE_LIMIT) return;
  const fix = options.fallbacks
    ? '--no-fallbacks writes about one for each variant'
    : 'Use --exclude, or split the set';
  problems.warn(
    'limit',
    options.out,
    `It holds ${count(length, 'file')}, and Cloudflare Pages takes ${HOST_FILE_LIMIT.toLocaleString('en')}. ${fix}.`,
  );
}
