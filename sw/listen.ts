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

/** Messages that are not ours, or that another listener of ours handles, are left alone. */
export function listen(handlers: Handlers): void {
  self.addEventListener('message', (event) => {
    const { mri, input } = (event.data ?? {}) as { mri?: keyof Operations; input: never };
    const [port] = event.ports;
    if (!mri || !port || !Object.hasOwn(handlers, mri)) return;
    const answer = (output: unknown): void => port.postMessage(output);
    const caller = callerOf(event, (event.source as Client).id);
    event.waitUntil(handlers[mri]!(input, caller, answer).catch(() => answer(undefined)));
  });
}
