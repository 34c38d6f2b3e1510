import type { ImageNeed, Inline } from '../../../core/protocol/protocol.js';
import { askWorker } from '../worker/ask-worker.js';

/** One message for all. Each answer comes as soon as the worker has it. */
export function fromWorker(needs: ImageNeed[]): Promise<Inline | undefined>[] {
  if (!needs.length) return [];
  const resolvers: ((inline?: Inline) => void)[] = [];
  const answers = needs.map(() => new Promise<Inline | undefined>((resolve) => resolvers.push(resolve)));
  let due = needs.length;
  const more = (finished: [number, Inline?][]): boolean => {
    for (const [index, inline] of finished) resolvers[index]!(inline);
    due -= finished.length;
    return due > 0;
  };
  void askWorker('inline', needs, { more }).then(() => resolvers.forEach((resolve) => resolve()));
  return answers;
}
