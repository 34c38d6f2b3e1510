import { transformUrl, type ImageCdn } from 'unpic';

/** No source URL is likely to hold this number, and providers pass it through unchanged. */
const MARK = 918_273_645;

/** The URL under which an unpic provider resizes a source, with `{width}` in place of the width. */
export function providerTemplate(provider: string, source: string): string | undefined {
  const url: unknown = transformUrl({ url: source, provider: provider as ImageCdn, width: MARK });
  return typeof url === 'string' && url.includes(String(MARK)) ? url.replaceAll(String(MARK), '{width}') : undefined;
}
