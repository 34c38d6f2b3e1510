export { build, type BuildResult } from './build.js';
export { check, type CheckResult } from './check.js';
export type { BuildOptions, BuildProgress } from './options.js';
export type { LeftOut, Problem } from './problems.js';
export { watch, type WatchListener } from './watch.js';
