/** Removing whole segments leaves the compressed pixels as they are, which encoding again would not. */
function stripJpeg(bytes: Buffer): Buffer {
  const kept = [bytes.subarray(0, 2)];
  let at = 2;
  while (bytes[at + 1] !== 0xda) {
    const marker = bytes[at + 1]!;
    const end = marker === 0xff ? at + 1 : at + 2 + bytes.readUInt16BE(at + 2);
    const isApplication = (marker >= 0xe1 && marker <= 0xef) || marker === 0xfe;
    const setsColours = marker === 0xee || bytes.toString('latin1', at + 4, at + 15) === 'ICC_PROFILE';
    if (!isApplication || setsColours) kept.push(bytes.subarray(at, end));
    at = end;
  }
  // Phones append previews and videos, with metadata of their own, after the end mark.
  const end = bytes.indexOf(Buffer.from([0xff, 0xd9]), at);
  return Buffer.concat([...kept, bytes.subarray(at, end < 0 ? undefined : end + 2)]);
}

function stripPng(bytes: Buffer): Buffer {
  const kept = [bytes.subarray(0, 8)];
  for (let at = 8, end; at + 12 <= bytes.length; at = end) {
    end = at + 12 + bytes.readUInt32BE(at);
    if (!/^(eXIf|tEXt|iTXt|zTXt)$/.test(bytes.toString('latin1', at + 4, at + 8))) kept.push(bytes.subarray(at, end));
  }
  return Buffer.concat(kept);
}

function stripWebp(bytes: Buffer): Buffer {
  const kept = [bytes.subarray(0, 12)];
  for (let at = 12, end; at + 8 <= Math.min(bytes.length, bytes.readUInt32LE(4) + 8); at = end) {
    end = at + 8 + Math.ceil(bytes.readUInt32LE(at + 4) / 2) * 2;
    if (!/^(EXIF|XMP )$/.test(bytes.toString('latin1', at, at + 4))) kept.push(bytes.subarray(at, end));
  }
  const stripped = Buffer.concat(kept);
  stripped.writeUInt32LE(stripped.length - 8, 4);
  // The extended header's flags for the two chunks.
  stripped[20]! &= ~0b1100;
  return stripped;
}

const STRIPPERS: Record<string, (bytes: Buffer) => Buffer> = { jpeg: stripJpeg, png: stripPng, webp: stripWebp };

/** The file without its EXIF, XMP and IPTC. Undefined for a format where that takes encoding it again. */
export const stripMetadata = (bytes: Buffer, format: string): Buffer | undefined => STRIPPERS[format]?.(bytes);
