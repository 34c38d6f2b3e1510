/** A hidden page has no frames, and some workers have none either. */
const FRAMELESS_MS = 100;

const due = new Set<() => void>();
let isWaiting = false;

/** One listener's failure is reported, and costs the others nothing. */
export function callEach<Arguments extends unknown[]>(
  listeners: Iterable<(...values: Arguments) => void>,
  ...values: Arguments
): void {
  for (const listener of [...listeners]) {
    try {
      listener(...values);
    } catch (error) {
      reportError(error);
    }
  }
}

export function nextFrame(work: () => void): void {
  const run = (): void => {
    clearTimeout(timer);
    if (frame) cancelAnimationFrame(frame);
    work();
  };
  const timer = setTimeout(run, FRAMELESS_MS);
  const frame = globalThis.requestAnimationFrame?.(run);
}

function flush(): void {
  isWaiting = due.size > 0;
  if (!isWaiting) return;
  const all = [...due];
  due.clear();
  nextFrame(flush);
  callEach(all);
}

/** Calls back now, or in the next frame if this one has had its turn. So a callback that causes another cannot spin. */
export function onceAFrame(callback: () => void): void {
  due.add(callback);
  if (isWaiting) return;
  isWaiting = true;
  queueMicrotask(flush);
}
