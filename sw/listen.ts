import type { Operations } from '../src/core/protocol/protocol.js';
import { callerOf, type Caller } from './caller.js';

declare const self: ServiceWorkerGlobalScope;

export type Handlers = {
  [Name in keyof Operations]?: (
    input: Operations[Name]['input'],
    caller: Caller,
    answer: (output: Operations[Name]['output']) => void,
  ) => Promise<void>;
};

/** A page repeats a message for some seconds at most, so the earlier ones can be forgotten. */
const MAX_IDS = 10_000;

/** Messages that are not ours, or that another listener of ours handles, are left alone. */
export function listen(handlers: Handlers): void {
  const ids = new Set<unknown>();
  self.addEventListener('message', (event) => {
    const { mri, input, id = event } = (event.data ?? {}) as { mri?: keyof Operations; input: never; id?: unknown };
    const [port] = event.ports;
    if (!mri || !port || !Object.hasOwn(handlers, mri) || ids.has(id)) return;
    if (ids.size > MAX_IDS) ids.clear();
    ids.add(id);

    const works: Promise<unknown>[] = [];
    let hasAnswered = false;
    function answer(output?: unknown): void {
      hasAnswered = true;
      port!.postMessage(output);
    }
    const caller = callerOf(event, (event.source as Client).id);
    const background = (work: Promise<unknown>): void => void works.push(work.catch(() => undefined));
    async function handle(): Promise<void> {
      await handlers[mri!]!(input, { ...caller, background }, answer).catch(() => answer());
      // The list may grow meanwhile.
      for (const work of works) await work;
      if (hasAnswered) port!.postMessage(null);
    }
    event.waitUntil(handle());
  });
}
