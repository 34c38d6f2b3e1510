import { hash } from 'node:crypto';
import { createReadStream, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ServedFolder } from '../folder/served-folder.js';

const INTEGRITY = /sha(?:256|384|512)-[\w+/-]{43,}/g;
const REGISTRATION = /serviceWorker\W{1,4}register\b|\brel=["']?mri-worker/;
const OUR_MARK = '/* mri-img */';
const USUAL_WORKERS = /^(sw|service-?worker|ngsw-worker)\.js$/i;
/** Longer than any match. */
const OVERLAP = 200;

interface Survey {
  /** Whether a page or a script of the site has this file's hash, as an `integrity` does. */
  isPinned(path: string): boolean;
  /** The first file that starts a Service Worker, or is one. */
  readonly workerSign?: string;
}

/** Searches the text of every page and script, those that are excluded or too large to parse too. */
export async function survey(site: ServedFolder): Promise<Survey> {
  const hashes = new Set<string>();
  let workerSign = site.files.find((path) => USUAL_WORKERS.test(path));
  for (const path of site.files) {
    if (!/\.(html?|[cm]?js|json)$/i.test(path)) continue;
    let text = '';
    for await (const chunk of createReadStream(join(site.root, path), 'latin1')) {
      // Our own scripts start a worker only where a page links one.
      if (!text && (chunk as string).startsWith(OUR_MARK)) break;
      text = text.slice(-OVERLAP) + (chunk as string);
      // A slice of a string would keep all of it in memory.
      for (const [found] of text.matchAll(INTEGRITY)) hashes.add(Buffer.from(found).toString());
      if (REGISTRATION.test(text)) workerSign ??= path;
    }
  }
  return {
    workerSign,
    isPinned(path) {
      const bytes = readFileSync(join(site.root, path));
      return ['sha256', 'sha384', 'sha512'].some((name) =>
        hashes.has(`${name}-${hash(name, bytes, 'base64').replace(/=+$/, '')}`),
      );
    },
  };
}
