import { sizeHeader, SIZE_HEADER } from '../../core/manifest/unlisted.js';
import { Refusal } from './refusal.js';
import type { Answer, Asked } from './respond.js';
import { baseSizeOf } from './sizes.js';
import { typeOfFormat } from './store.js';
import type { Variants, Wanted } from './variants.js';

/** Whether the client has this version. It throws if the client wants only another. */
export function isFresh(asked: Asked, etag: string): boolean {
  const required = asked.header('if-match')?.split(',');
  if (required && !required.some((each) => ['*', etag].includes(each.trim()))) {
    throw new Refusal(412, 'The file is not the version that If-Match names.');
  }
  const held = asked.header('if-none-match');
  // A proxy may have made an ETag weak.
  return held === '*' || !!held?.includes(etag);
}

/** A client that has the variant is told so, whether the cache still has it or not. */
export async function answerVariant(
  variants: Variants,
  wanted: Wanted,
  asked: Asked,
  caching: Record<string, string>,
): Promise<Answer> {
  const headers: Record<string, string> = {
    ...caching,
    etag: `"${wanted.key}"`,
    [SIZE_HEADER]: sizeHeader(wanted.preset ?? baseSizeOf(wanted.upload.facts)),
    // A page on another origin reads the size from its timings where anybody may have the picture, and otherwise by CORS.
    'access-control-expose-headers': SIZE_HEADER,
  };
  if (caching['cache-control']!.startsWith('public')) headers['timing-allow-origin'] = '*';
  if (isFresh(asked, headers.etag!)) return { status: 304, headers };
  const { format, bytes, data } = await variants.get(wanted, asked.onLeave);
  headers['content-type'] = typeOfFormat(format);
  headers['content-length'] = `${bytes}`;
  return { status: 200, headers, body: data };
}
