import { delay } from '../../../core/helpers/delay.js';
import type { Operations } from '../../../core/protocol/protocol.js';
import { page } from '../page/page.js';

/** A worker that has not answered by then has been stopped. What has not been asked for by then is out of view. */
const PATIENCE_MS = 1000;
const HELD_MS = 3000;

type Stored = Operations['stored']['output'] | undefined;

const answers = new Set<Promise<Stored>>();

/** Takes the port on which the worker sends the files that it has stored for some new elements. */
export function awaitStored(port: MessagePort): void {
  const sent = new Promise<Stored>((resolve) => (port.onmessage = ({ data }) => resolve(data as Stored)));
  const answer = Promise.race([sent, delay(PATIENCE_MS)]).finally(() => {
    port.close();
    setTimeout(() => answers.delete(answer), HELD_MS);
  });
  answers.add(answer);
}

/** `data:` URLs of files that the worker had stored, by variant URL. */
export async function readAhead(): Promise<Map<string, string>> {
  return new Map((await Promise.all(answers)).flatMap((stored) => stored ?? []));
}

page.events.addEventListener('cleared', () => answers.clear());
