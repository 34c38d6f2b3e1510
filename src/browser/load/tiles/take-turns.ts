/** More than a window's worth of tiles, and few enough that what a pan leaves behind is mostly not asked for at all. */
const MAX_AT_ONCE = 32;

let running = 0;
const waiting: (() => void)[] = [];

/** Runs work in the order that it was given. What is aborted before its turn is not started. */
export async function takeTurns<T>(work: () => Promise<T>, signal: AbortSignal): Promise<T> {
  if (running < MAX_AT_ONCE) running++;
  else await new Promise<void>((resolve) => waiting.push(resolve));
  try {
    signal.throwIfAborted();
    return await work();
  } finally {
    const next = waiting.shift();
    if (next) next();
    else running--;
  }
}
