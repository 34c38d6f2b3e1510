#!/usr/bin/env node
// sharp works on libuv's thread pool, which has four threads unless it is told otherwise before its first use. Loading
// an ES module uses it, so this one file is CommonJS.
process.env.UV_THREADPOOL_SIZE ??= String(Math.max(4, process.getBuiltinModule('node:os').availableParallelism()));
void import('./main.js');
