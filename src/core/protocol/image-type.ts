const latin1 = new TextDecoder('latin1');

/**
 * The media type of a whole image file, from its bytes. Undefined for anything else, and for a file that stops short:
 * browsers show half a PNG or JPEG without complaint.
 */
export function imageType(bytes: Uint8Array): string | undefined {
  const head = latin1.decode(bytes.subarray(0, 12));
  // Files may carry data after their end mark, so the search widens when the mark is not at the very end.
  const lastIndexOf = (mark: string): number => latin1.decode(bytes).lastIndexOf(mark);
  const endsWith = (mark: string): boolean => latin1.decode(bytes.subarray(-12)).includes(mark);
  const type = (name: string, whole: boolean): string | undefined => (whole ? 'image/' + name : undefined);

  if (head.startsWith('PNG', 1)) return type('png', endsWith('IEND') || lastIndexOf('IEND') > 0);
  if (head.startsWith('\xff\xd8')) {
    return type('jpeg', endsWith('\xff\xd9') || lastIndexOf('\xff\xd9') > lastIndexOf('\xff\xda'));
  }
  if (head.startsWith('GIF8')) return type('gif', endsWith(';'));
  if (head.endsWith('WEBP')) {
    return type('webp', bytes[4]! + bytes[5]! * 2 ** 8 + bytes[6]! * 2 ** 16 + bytes[7]! * 2 ** 24 + 8 <= bytes.length);
  }
  if (/ftypavi[fs]/.test(head)) return 'image/avif';
  if (head.startsWith('BM')) return 'image/bmp';
  if (head.startsWith('\0\0\x01\0')) return 'image/x-icon';
  const text = new TextDecoder().decode(bytes);
  const root = /<(?:[a-z]|!doctype html)[^\s>]*/i.exec(text.replace(/<!--[^]*?-->/g, ''))?.[0] ?? '';
  return type('svg+xml', /^<(\w+:)?svg$/.test(root) && /(svg\s*|\/|--)>\s*$/.test(text));
}
