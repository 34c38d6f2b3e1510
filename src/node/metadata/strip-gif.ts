import { assertFewParts } from './max-parts.js';

const [EXTENSION, FRAME, TRAILER] = [0x21, 0x2c, 0x3b];
const [TEXT, CONTROL, APPLICATION] = [0x01, 0xf9, 0xff];
/** An application's block up to its own data, and the data that gives the number of loops. */
const [NAME_END, LOOP_BYTES] = [14, 4];

const paletteLength = (flags = 0): number => (flags & 128 ? 6 << (flags & 7) : 0);

function neededOfApplication(block: Buffer): Buffer[] {
  const name = block.toString('latin1', 3, NAME_END);
  if (name === 'ICCRGBG1012') return [block];
  const setsLoops = /^(NETSCAPE2\.0|ANIMEXTS1\.0)$/.test(name) && block[NAME_END] === LOOP_BYTES - 1;
  return setsLoops ? [block.subarray(0, NAME_END + LOOP_BYTES), Buffer.from([0])] : [];
}

export function stripGif(bytes: Buffer): Buffer {
  let at = 13 + paletteLength(bytes[10]);
  const kept = [bytes.subarray(0, at)];
  /** It gives the timing of the next frame, or of the next text, which no browser draws. */
  let control: Buffer[] = [];
  while (bytes[at] === EXTENSION || bytes[at] === FRAME) {
    const [start, kind] = [at, bytes[at] === FRAME ? FRAME : bytes[at + 1]];
    at += bytes[at] === FRAME ? 11 + paletteLength(bytes[at + 9]) : 2;
    while (bytes[at]) at += bytes[at]! + 1;
    const block = bytes.subarray(start, ++at);
    if (block[0] === FRAME) kept.push(...control.splice(0), block);
    else if (kind === APPLICATION) kept.push(...neededOfApplication(block));
    else if (kind === CONTROL) control = [block];
    else if (kind === TEXT) control = [];
    assertFewParts(kept.length);
  }
  return Buffer.concat([...kept, Buffer.from([TRAILER])]);
}
