import { urlIn } from '../../core/protocol/names.js';
import { fileTooLarge, tooBusy } from './refusal.js';
import { askRemote } from './remote.js';
import { MAX_FILE_BYTES, type Source } from './source.js';

/** A host that may not list its files answers 403 for a missing one. A redirect would lead out of the folder. */
const isMissing = (status: number): boolean => [403, 404, 410].includes(status) || (status >= 300 && status < 400);

function versionIn(url: string, { headers }: Response): string | undefined {
  const validator = headers.get('etag') ?? headers.get('last-modified');
  return validator ? `${url}\n${validator}` : undefined;
}

async function ask(url: string, method: string, signal: AbortSignal): Promise<Response> {
  const response = await fetch(url, { method, signal, redirect: 'manual', headers: { 'accept-encoding': 'identity' } });
  if (response.status !== 200 && !isMissing(response.status)) throw new Error(`It answered ${response.status}.`);
  return response;
}

async function download(url: string, version: string | undefined, signal: AbortSignal): Promise<Buffer> {
  const response = await ask(url, 'GET', signal);
  if (!response.ok || (version && versionIn(url, response) !== version)) throw tooBusy();
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  for await (const chunk of response.body!) {
    bytes += chunk.length;
    if (bytes > MAX_FILE_BYTES) throw fileTooLarge(MAX_FILE_BYTES);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** The files below one URL, which ends in a slash. Nothing of the client's request goes there but the name. */
export const httpSource =
  (folder: string): Source =>
  async (path) => {
    const url = urlIn(folder, path);
    const what = `Fetching ${url}`;
    const head = await askRemote(what, 0, (signal) => ask(url, 'HEAD', signal));
    if (!head.ok) return undefined;
    const version = versionIn(url, head);
    const bytes = Number(head.headers.get('content-length'));
    const read = (): Promise<Buffer> =>
      askRemote(what, bytes || MAX_FILE_BYTES / 10, (signal) => download(url, version, signal));
    return { path, version, bytes, read };
  };
