import type { Operations } from '../../../core/protocol/protocol.js';

/** Absent on plain http and in some private windows; reading it throws in a sandboxed frame. */
export const workers = ((): ServiceWorkerContainer | undefined => {
  try {
    return navigator.serviceWorker;
  } catch {
    return undefined;
  }
})();

interface AskOptions<Output> {
  worker?: ServiceWorker | null;
  /** Milliseconds of silence after which the worker counts as stopped, or as not ours. */
  patience?: number;
  /** Takes each of several answers, and returns whether more are due. */
  more?: (output: Output) => boolean;
}

/** Resolves to the worker's last answer, or to undefined if it gives none. */
export function askWorker<Name extends keyof Operations>(
  name: Name,
  input: Operations[Name]['input'],
  { worker = workers?.controller, patience = 10_000, more }: AskOptions<Operations[Name]['output']> = {},
): Promise<Operations[Name]['output'] | undefined> {
  return new Promise((resolve) => {
    if (!worker) return resolve(undefined);
    const { port1, port2 } = new MessageChannel();
    const finish = (output?: Operations[Name]['output']): void => {
      port1.close();
      resolve(output);
    };
    let timer = setTimeout(() => finish(), patience);
    port1.onmessage = ({ data }) => {
      clearTimeout(timer);
      if (data && more?.(data)) timer = setTimeout(() => finish(), patience);
      else finish(data);
    };
    worker.postMessage({ mri: name, input }, [port2]);
  });
}
