import { batch } from '../../src/core/helpers/batch.js';
import { delay } from '../../src/core/helpers/delay.js';
import { MAX_INLINE_BYTES } from '../../src/core/limits.js';
import { PROTOCOL_VERSION, type Inline } from '../../src/core/protocol/protocol.js';
import { parseRequestUrl, toRequestUrl } from '../../src/core/protocol/request-url.js';
import { toDataUrl } from '../../src/browser/net/data-url.js';
import type { Handlers } from '../listen.js';
import { isErrorNamed } from '../storage/database.js';
import { cancel, cancellable, wasCancelled } from './cancellations.js';
import type { ImageServer } from './image-server.js';
import { toReport, type RecentAnswers } from './recent-answers.js';

/** One silent host must not keep a page from the worker. */
const LEARNING_PATIENCE_MS = 800;

/** `clearMore` removes whatever else this worker keeps for the user. */
export const imageOperations = (
  server: ImageServer,
  answers: RecentAnswers,
  clearMore: () => Promise<void>,
): Handlers => ({
  async hello({ manifests, templates }, caller, answer) {
    const learning = manifests.map(async (url) => {
      await server.manifests.learn(url, caller);
      if (templates[url]) await server.manifests.setTemplates(url, templates[url]);
    });
    const learnt = Promise.allSettled(learning);
    // Until it has this answer, a new page fetches by itself, which is quicker than a lookup that waits for a manifest.
    // No lookup waits for templates.
    await (Object.keys(templates).length ? learnt : Promise.race([learnt, delay(LEARNING_PATIENCE_MS)]));
    answer(PROTOCOL_VERSION);
    await learnt;
  },

  async inline(needs, caller, answer) {
    const send = batch<[number, Inline?], void>((finished) => {
      answer(finished);
      return [];
    });
    await Promise.all(
      needs.map(async ([url, need], index) => {
        const delivery = await cancellable(toRequestUrl(url, need), caller, (each) =>
          server.deliver(url, need, each),
        ).catch(() => undefined);
        const isSmall = typeof delivery === 'object' && 'body' in delivery && delivery.body.length <= MAX_INLINE_BYTES;
        await send(
          isSmall ? [index, { ...toReport(delivery), dataUrl: toDataUrl(delivery.body, delivery.type) }] : [index],
        );
      }),
    );
  },

  async stored(urls, caller, answer) {
    const files = await server.lastingFiles(urls, caller);
    answer(files.map(({ variant, body, type }) => [variant.url, toDataUrl(body, type)]));
  },

  async report(url, caller, answer) {
    const recent = answers.get(url);
    // A page asks only about a picture that it has decoded.
    if (recent?.isOpaque) server.opaque.wasShown(recent.key);
    answer(recent?.report);
    if (answers.has(url)) return recent?.storing;
    const lost = parseRequestUrl(url);
    await server.deliver(lost.url, lost.need, caller);
  },

  async cancel(urls, caller, answer) {
    cancel(urls, caller);
    answer(true);
  },

  async drop(url, caller, answer) {
    if (wasCancelled(url, caller)) return answer(true);
    const recent = answers.get(url);
    if (!recent) return answer(false);
    if (recent.isOpaque) server.opaque.wasNoImage(recent.key);
    else await server.store.drop(recent.key);
    answer(recent.isOpaque || recent.report.from === 'cache');
  },

  async adopt(all, caller, answer) {
    await Promise.allSettled(all.map((shown) => server.takeOver(shown, caller)));
    answer(true);
  },

  async pin(needs, caller, answer) {
    answer(await Promise.all(needs.map(([url, need, group = '']) => server.pin(url, need, caller, [group]))));
  },

  async usage(group, _caller, answer) {
    await server.cache.ready();
    answer(server.cache.usage(group));
  },

  async clear(group, _caller, answer) {
    if (group) return server.cache.removeGroup(group).then(() => answer(true));
    const outcomes = await Promise.allSettled([server.store.clear(), server.manifests.forgetPrivate(), clearMore()]);
    for (const outcome of outcomes) {
      // Where storage is forbidden, there is nothing to clear.
      if (outcome.status === 'rejected' && !isErrorNamed(outcome.reason, 'SecurityError')) throw outcome.reason;
    }
    answer(true);
  },
});
