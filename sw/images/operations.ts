import { batch } from '../../src/core/batch.js';
import type { Inline, Operations } from '../../src/core/protocol.js';
import { MAX_INLINE_BYTES, toDataUrl } from '../../src/net/data-url.js';
import { callerOf, type Caller } from '../caller.js';
import { reports, toReport } from './answer-request.js';
import type { ImageServer } from './image-server.js';

declare const self: ServiceWorkerGlobalScope;

type Handlers = {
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

export const imageOperations = (server: ImageServer): Handlers => ({
  async hello({ manifests, templates }, caller, answer) {
    const learning = manifests.map(async (url) => {
      await server.manifests.learn(url, caller);
      if (templates[url]) await server.manifests.setTemplates(url, templates[url]);
    });
    // Lookups wait for a manifest that is on its way, but not for templates.
    if (Object.keys(templates).length) await Promise.allSettled(learning);
    answer(true);
    await Promise.allSettled(learning);
  },

  async inline(needs, caller, answer) {
    const send = batch<[number, Inline?], void>((finished) => {
      answer(finished);
      return [];
    });
    await Promise.all(
      needs.map(async ([url, need], index) => {
        const delivery = await server.deliver(url, need, caller).catch(() => undefined);
        const isSmall = delivery && 'body' in delivery && delivery.body.length <= MAX_INLINE_BYTES;
        await send(
          isSmall ? [index, { ...toReport(delivery), dataUrl: toDataUrl(delivery.body, delivery.type) }] : [index],
        );
      }),
    );
  },

  async report(url, _caller, answer) {
    answer(reports.get(url.split('#')[0]!));
  },

  async drop(url, _caller, answer) {
    const report = reports.get(url.split('#')[0]!);
    if (report) await server.store.drop(report.variant.url);
    answer(report?.from === 'cache');
  },

  async adopt(all, caller, answer) {
    await Promise.allSettled(all.map((shown) => server.adopt(shown, caller)));
    answer(true);
  },

  async pin(needs, caller, answer) {
    answer(await Promise.all(needs.map(([url, need]) => server.pin(url, need, caller))));
  },

  async usage(_input, _caller, answer) {
    await server.cache.ready;
    answer(server.cache.usage());
  },

  async clear(_input, _caller, answer) {
    await server.cache.ready;
    await server.cache.clear();
    answer(true);
  },
});
