import { PROBE_FILE } from '../../../core/manifest/built-form.js';
import { askHost } from '../../net/ask-host.js';
import { MAX_SINGLES, MIN_BATCH } from '../../../core/head-start.js';
import { lookUp } from '../manifests/look-up.js';
import { page } from '../page/page.js';
import { askWorker, workers } from '../worker/ask-worker.js';
import { loadPacks } from './from-network.js';

type DataUrls = Map<string, string>;

/** More than a screen can show. */
const MAX_IMAGES = 1024;
/** What has not been asked for by then is out of view. */
const HELD_MS = 3000;

const expected = new Set<string>();
const answers = new Set<Promise<DataUrls>>();

function askForStored(urls: string[]): void {
  let stored: DataUrls | undefined;
  // The worker answers twice: at once, to say that it knows this question, and then with the files.
  const more = (files: [string, string][]): boolean => {
    const isFirst = !stored;
    stored = new Map(files);
    if (isFirst) answers.add(answer);
    return isFirst;
  };
  const answer: Promise<DataUrls> = askWorker('stored', urls, { more, patience: HELD_MS }).then(() => {
    setTimeout(() => answers.delete(answer), HELD_MS);
    return stored ?? new Map();
  });
}

async function prepareWall(url: string): Promise<void> {
  const reader = loadPacks();
  const pack = (await lookUp(url))?.variants.find(({ bytes }) => bytes)?.pack;
  // A table's icons are so light that one more round trip, for the reader's code, would be a fifth of their time.
  if (pack?.head) void askHost(new URL(PROBE_FILE, pack.url).href);
  if (pack) (await reader)?.prepareFor(pack.url);
}

function prepare(): void {
  const urls = [...expected].slice(0, MAX_IMAGES);
  expected.clear();
  if (urls.length < MIN_BATCH || page.settings.batch === false) return;
  if (workers?.controller) askForStored(urls);
  else if (urls.length > MAX_SINGLES) void prepareWall(urls.at(-1)!);
}

/** An element is about to need this image. What a batch will need is got ready while the page reads the manifest and lays out. */
export function expect(url: string): void {
  if (!expected.size) queueMicrotask(prepare);
  expected.add(url);
}

/** `data:` URLs of files that the worker had stored, by variant URL. */
export async function readAhead(): Promise<DataUrls> {
  return new Map((await Promise.all(answers)).flatMap((stored) => [...stored]));
}

page.events.addEventListener('cleared', () => answers.clear());
