// An `<img>` does not say why it failed, so a script asks for the file once more.
import { delay } from '../../../core/helpers/delay.js';
import { unlessAborted } from '../../../core/helpers/soon.js';
import { isNamedByStranger } from '../../../core/protocol/names.js';
import { browserAccept } from '../../net/image-accept.js';
import { InFlight } from '../../net/in-flight.js';
import { isTransient, MAX_RETRY_DELAY_MS, retryDelay } from '../../net/retry.js';
import type { LoadOptions, WantedFile } from '../sources/source.js';
import { reach } from './probes.js';

/** `unreadable` is a file with no CORS headers, or on a CDN that is down. `busy` is a server that says when to come back. */
type Failure = 'refused' | 'unreadable' | 'unreachable' | 'busy';

/** How often a busy server is asked before the element shows an error. It goes on trying after that. */
const MAX_TRIES = 8;
/** The tags that share a URL do not all fail in the same moment. */
const SHARED_MS = 200;

const requests = new InFlight<Blob | Failure>();
const failures = new Map<string, { readonly failure: Failure; readonly until: number }>();

// Another network may give another answer.
globalThis.addEventListener?.('online', () => failures.clear());

export const isBusy = (url: string): boolean => failures.get(url)?.failure === 'busy';

function note(url: string, failure: Failure, milliseconds = SHARED_MS): Failure {
  const noted = { failure, until: Date.now() + milliseconds };
  failures.set(url, noted);
  setTimeout(() => failures.get(url) === noted && failures.delete(url), milliseconds);
  return failure;
}

/** `Retry-After` is in seconds, or a date by the server's clock. */
function waitAsked(headers: Headers): number {
  const after = headers.get('retry-after') ?? 'none';
  return +after >= 0 ? +after * 1000 : Date.parse(after) - (Date.parse(headers.get('date') ?? '') || Date.now());
}

async function request(file: WantedFile, options: LoadOptions, tries: number): Promise<Blob | Failure> {
  const { url } = file.variant;
  const credentials = options.crossOrigin === 'use-credentials' ? 'include' : 'same-origin';
  const response = await fetch(url, {
    signal: options.signal,
    // The HTTP cache may hold the failure.
    cache: options.attempt ? 'reload' : 'default',
    headers: { accept: await browserAccept() },
    credentials: file.image && isNamedByStranger(file.url, url, location.origin) ? 'omit' : credentials,
    referrerPolicy: options.referrerPolicy as ReferrerPolicy,
  }).catch(() => undefined);
  options.signal?.throwIfAborted();
  if (response?.ok) return response.blob().catch(() => 'unreachable');
  if (response) {
    if (!isTransient(response.status)) return note(url, 'refused');
    const wait = Math.max(waitAsked(response.headers), retryDelay(tries - 1));
    return wait ? note(url, 'busy', wait) : 'unreachable';
  }
  const answer = await reach(url);
  const isOnCdn = new URL(url).origin !== new URL(file.url).origin;
  if (answer?.type === 'opaque') return note(url, 'unreadable');
  if (!answer && isOnCdn && (await reach(file.url))) return note(url, 'unreadable');
  return 'unreachable';
}

/** The file that has just failed, or the reason. All who ask for one URL share a request, and a busy server is waited for. */
export async function askAgain(file: WantedFile, options: LoadOptions): Promise<Blob | Exclude<Failure, 'busy'>> {
  const { url } = file.variant;
  for (let tries = 1; tries <= MAX_TRIES; tries++) {
    const { failure = 'busy', until = 0 } = failures.get(url) ?? {};
    const wait = until - Date.now();
    if (failure !== 'busy') return failure;
    if (wait > MAX_RETRY_DELAY_MS) break;
    if (wait > 0) await unlessAborted(delay(wait), options.signal);
    const work = ({ signal }: LoadOptions): ReturnType<typeof request> => request(file, { ...options, signal }, tries);
    const answer = await requests.run(options.crossOrigin + url, work, options.signal);
    if (answer !== 'busy') return answer;
  }
  return 'unreachable';
}
