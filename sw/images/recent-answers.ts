import type { Report } from '../../src/core/protocol/protocol.js';
import { unmarked } from '../network/cookieless.js';
import type { Delivery } from './image-server.js';

const MAX_ANSWERS = 1000;

interface Answer {
  readonly report: Report;
  /** The file's URL, as the worker's stores know it. */
  readonly key: string;
  readonly isOpaque: boolean;
  readonly storing?: Promise<void>;
}

/** Drops what a report's holder keeps beside it. */
export const toReport = ({ variant: { url, width, height }, from, standIn, base }: Report): Report => ({
  variant: { url: unmarked(url), width, height },
  from,
  standIn,
  base,
});

const withoutFragment = (url: string): string => url.split('#')[0]!;

/** What each recent request URL was answered with, for the page to ask about. */
export class RecentAnswers {
  readonly #answers = new Map<string, Answer | undefined>();

  /** Whether it has had this request since the worker started, whatever the answer was. */
  has(requestUrl: string): boolean {
    return this.#answers.has(withoutFragment(requestUrl));
  }

  get(requestUrl: string): Answer | undefined {
    return this.#answers.get(withoutFragment(requestUrl));
  }

  set(requestUrl: string, delivery: Delivery | undefined): void {
    const url = withoutFragment(requestUrl);
    this.#answers.delete(url);
    this.#answers.set(
      url,
      delivery && {
        report: toReport(delivery),
        key: delivery.variant.url,
        isOpaque: 'opaque' in delivery,
        storing: delivery.storing,
      },
    );
    if (this.#answers.size > MAX_ANSWERS) this.#answers.delete(this.#answers.keys().next().value!);
  }
}
