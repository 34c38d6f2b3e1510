import { warn } from './page/warn.js';

/**
 * Gives code that loads on demand, or nothing if it cannot load, as may happen after a deploy. A wall has hundreds of
 * elements, and each `import()` of a loaded module would still take a task.
 */
export function lazily<T>(load: () => Promise<T>): () => Promise<T | undefined> {
  let loading: Promise<T | undefined> | undefined;
  return () => (loading ??= load().catch(warn));
}
