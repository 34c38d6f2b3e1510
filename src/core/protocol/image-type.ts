const latin1 = new TextDecoder('latin1');

/** Its blocks are walked, since its end mark is one common byte. Some writers leave that out. */
function isWholeGif(bytes: Uint8Array): boolean {
  const paletteLength = (flags = 0): number => (flags & 128 ? 6 << (flags & 7) : 0);
  let at = 13 + paletteLength(bytes[10]);
  let hasFrame = false;
  while (bytes[at] === 0x21 || bytes[at] === 0x2c) {
    const isFrame = bytes[at] === 0x2c;
    at += isFrame ? 11 + paletteLength(bytes[at + 9]) : 2;
    while (bytes[at]) at += bytes[at]! + 1;
    if (at++ >= bytes.length) return false;
    hasFrame ||= isFrame;
  }
  return hasFrame;
}

/** The box with the pixels ends within the file. */
function isWholeAvif(bytes: Uint8Array): boolean {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let at = 0;
  while (at + 8 <= bytes.length) {
    const length = view.getUint32(at);
    // 0 and 1 mean that the length is not here.
    if (length < 8 || latin1.decode(bytes.subarray(at + 4, at + 8)) === 'mdat') return at + length <= bytes.length;
    at += length;
  }
  return at === bytes.length;
}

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
  if (head.startsWith('GIF8')) return type('gif', isWholeGif(bytes));
  if (head.endsWith('WEBP')) {
    return type('webp', bytes[4]! + bytes[5]! * 2 ** 8 + bytes[6]! * 2 ** 16 + bytes[7]! * 2 ** 24 + 8 <= bytes.length);
  }
  if (/ftypavi[fs]/.test(head)) return type('avif', isWholeAvif(bytes));
  if (head.startsWith('BM')) return 'image/bmp';
  if (head.startsWith('\0\0\x01\0')) return 'image/x-icon';
  const text = new TextDecoder().decode(bytes);
  const root = /<(?:[a-z]|!doctype html)[^\s>]*/i.exec(text.replace(/<!--[^]*?-->/g, ''))?.[0] ?? '';
  return type('svg+xml', /^<(\w+:)?svg$/.test(root) && /(svg\s*|\/|--|\?)>[\s\0]*$/.test(text));
}
