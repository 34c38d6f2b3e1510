import type { Operations } from '../../../core/protocol/protocol.js';
import { workers } from './worker-link.js';

const REPEAT_MS = 1000;

interface AskOptions<Output> {
  worker?: ServiceWorker | null;
  /** Milliseconds of silence after which the worker counts as hung, or as not ours. */
  patience?: number;
  /** Takes each of several answers. The promise then waits for the end of the work. */
  each?: (output: Output) => void;
}

/**
 * Resolves to the worker's answer, or to undefined if it gives none. A browser may stop a worker at any moment, and tells
 * nobody. So the message is repeated until the worker says that all its work is done, and the worker ignores those that it has had.
 */
export function askWorker<Name extends keyof Operations>(
  name: Name,
  input: Operations[Name]['input'],
  { worker = workers?.controller, patience = 10_000, each }: AskOptions<Operations[Name]['output']> = {},
): Promise<Operations[Name]['output'] | undefined> {
  return new Promise((resolve) => {
    const id = Math.random();
    const ports: MessagePort[] = [];
    const timer = setInterval(post, REPEAT_MS);
    let triesLeft = patience / REPEAT_MS;

    function finish(): void {
      clearInterval(timer);
      for (const port of ports) port.close();
      resolve(undefined);
    }

    function post(): void {
      if (!worker || worker.state === 'redundant' || triesLeft-- <= 0) return finish();
      const { port1, port2 } = new MessageChannel();
      ports.push(port1);
      port1.onmessage = ({ data }) => {
        if (data === null) return finish();
        if (each) triesLeft = patience / REPEAT_MS;
        (each ?? resolve)(data);
      };
      worker.postMessage({ mri: name, input, id }, [port2]);
    }

    post();
  });
}
