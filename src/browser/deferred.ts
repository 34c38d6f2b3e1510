// All that the first picture of a first visit does not need. It loads after that one, or sooner under a worker or after a failure.
export { fitByRules, fitLater } from './element/box/fit-by-rules.js';
export { serveElements } from './element/serve-elements.js';
export { recall } from './element/load/recall.js';
export { watchDrags } from './element/view/drag.js';
export { awaitStored } from './load/batches/read-ahead.js';
export { cacheUsage, clearCache } from './load/offline/stored-variants.js';
export { askForSize, mayFindManifest, recover } from './load/recovery/recover.js';
export { greetController } from './load/worker/greet.js';
export { startHandOver } from './load/worker/hand-over.js';
export { throughWorker } from './load/worker/through-worker.js';
export { ElementTracker } from './measure/element-tracker.js';
export { scalingOf } from './measure/placement.js';
