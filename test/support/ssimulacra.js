// The full SSIMULACRA 2.0, from the package calc-s2-rust. It is the judge of the build's own quick estimate.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import sharp from 'sharp';
import { forJudging } from '../../dist/src/node/encode/judge.js';

// The package's own loader prints a line for each buffer. Its imports do nothing but print, so they are left empty.
const path = createRequire(import.meta.url).resolve('calc-s2-rust/calc_s2_rust_bg.wasm');
const wasm = new WebAssembly.Instance(new WebAssembly.Module(readFileSync(path)), {
  wbg: new Proxy({}, { get: () => () => 0 }),
}).exports;

/** Each call frees the names that it is given, and the last one the buffers too. */
function name(id) {
  const pointer = wasm.__wbindgen_malloc(1);
  new Uint8Array(wasm.memory.buffer)[pointer] = id;
  return [pointer, 1];
}

function ssimulacra(original, copy) {
  [original, copy].forEach(({ data }, id) => {
    const pointer = wasm.new_buffer(...name(id), data.length);
    new Uint8Array(wasm.memory.buffer).set(data, pointer);
  });
  return wasm.calc_s2(...name(0), ...name(1), original.width, original.height);
}

/** A file's score against its master, resized without loss. With transparency it is the worse of a dark and a light ground. */
export async function scoreOf(master, file) {
  const { width, height, hasAlpha } = await sharp(file).metadata();
  const decoded = await sharp(master).png({ compressionLevel: 0 }).toBuffer();
  const resized = await sharp(decoded).resize(width, height, { fit: 'fill' }).png({ compressionLevel: 0 }).toBuffer();
  const scores = [];
  for (const ground of hasAlpha ? ['#1a1a1a', '#e6e6e6'] : ['#fff']) {
    scores.push(
      ssimulacra(
        ...(await Promise.all([resized, file].map((each) => forJudging(sharp(each), { width, height }, ground)))),
      ),
    );
  }
  return Math.min(...scores);
}
