import { sizeHeader, SIZE_HEADER } from '../../core/manifest/unlisted.js';
import { roundSize, scaleSize } from '../../core/helpers/size.js';
import type { Answer, Asked } from './respond.js';
import type { Variants, Wanted } from './variants.js';

const MEDIA_TYPES: Record<string, string> = { jpg: 'jpeg', svg: 'svg+xml' };

/** A proxy may have made an ETag weak. */
export const isFresh = (asked: Asked, etag: string): boolean => !!asked.header('if-none-match')?.includes(etag);

/** A client that has the variant is told so, whether the cache still has it or not. */
export async function answerVariant(
  variants: Variants,
  wanted: Wanted,
  asked: Asked,
  caching: Record<string, string>,
): Promise<Answer> {
  const { file } = wanted;
  const etag = `"${variants.keyOf(wanted)}"`;
  const headers = { ...caching, etag, [SIZE_HEADER]: sizeHeader(roundSize(scaleSize(file, 1 / (file.density ?? 1)))) };
  if (isFresh(asked, etag)) return { status: 304, headers };
  const { format, bytes, data } = await variants.get(wanted, asked.onLeave);
  const content = { 'content-type': `image/${MEDIA_TYPES[format] ?? format}`, 'content-length': `${bytes}` };
  return { status: 200, headers: { ...headers, ...content }, body: data };
}
