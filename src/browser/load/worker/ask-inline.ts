import type { ImageNeed, Inline } from '../../../core/protocol/protocol.js';
import { askWorker } from './ask-worker.js';

/** One message for all. Each answer comes as soon as the worker has it, and is undefined if it has none. */
export function askInline(needs: ImageNeed[]): Promise<Inline | undefined>[] {
  const resolvers: ((inline?: Inline) => void)[] = [];
  const answers = needs.map(() => new Promise<Inline | undefined>((resolve) => resolvers.push(resolve)));
  const each = (finished: [number, Inline?][] = []): void => finished.forEach(([i, inline]) => resolvers[i]!(inline));
  if (needs.length) void askWorker('inline', needs, { each }).then(() => resolvers.forEach((resolve) => resolve()));
  return answers;
}
