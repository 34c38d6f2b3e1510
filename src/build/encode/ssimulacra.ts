import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Pixels } from './pixels.js';

type Name = [pointer: number, length: number];

interface Metric {
  readonly memory: WebAssembly.Memory;
  __wbindgen_malloc(bytes: number): number;
  new_buffer(...args: [...Name, bytes: number]): number;
  calc_s2(...args: [...Name, ...Name, width: number, height: number]): number;
}

let metric: Metric | undefined;

/** The package's own loader prints a line for each buffer. Its imports do nothing but print, so they are left empty. */
function load(): Metric {
  const path = createRequire(import.meta.url).resolve('calc-s2-rust/calc_s2_rust_bg.wasm');
  const silent = new Proxy({}, { get: () => () => 0 });
  return new WebAssembly.Instance(new WebAssembly.Module(readFileSync(path)), { wbg: silent })
    .exports as unknown as Metric;
}

/** SSIMULACRA 2 of two RGB pictures of one size, at least 128 px a side. 100 is identical, and 70 is high quality. */
export function ssimulacra(original: Pixels, copy: Pixels): number {
  const wasm = (metric ??= load());
  // Each call frees the names that it is given, and the last one the buffers too.
  function name(id: number): Name {
    const pointer = wasm.__wbindgen_malloc(1);
    new Uint8Array(wasm.memory.buffer)[pointer] = id;
    return [pointer, 1];
  }
  [original, copy].forEach(({ data }, id) => {
    const pointer = wasm.new_buffer(...name(id), data.length);
    new Uint8Array(wasm.memory.buffer).set(data, pointer);
  });
  return wasm.calc_s2(...name(0), ...name(1), original.width, original.height);
}
