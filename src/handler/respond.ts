// What is the same for Node's servers and for `fetch` handlers, and the two ways to send it.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { pipeline, Readable } from 'node:stream';
import { Refusal } from './refusal.js';

export interface Asked {
  /** With its query. */
  readonly path: string;
  header(name: string): string | null | undefined;
  /** Takes what to call if the client leaves. */
  onLeave(leave: () => void): void;
}

export interface Answer {
  readonly status: number;
  readonly headers: Record<string, string>;
  readonly body?: Buffer | Readable;
}

export type Answerer = (asked: Asked) => Promise<Answer>;

const RETRY_AFTER_SECONDS = 2;

/** An uploaded SVG that is opened in a tab must not run script as this origin, nor any file be taken for a page. */
const SAFE = {
  'x-content-type-options': 'nosniff',
  'content-security-policy': "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:",
};

function refused(error: unknown): Answer {
  if (!(error instanceof Refusal)) throw error;
  const { status, message } = error;
  const headers = { 'content-type': 'text/plain; charset=utf-8', 'cache-control': 'no-store' };
  return {
    status,
    body: Buffer.from(message),
    headers: status === 503 ? { ...headers, 'retry-after': `${RETRY_AFTER_SECONDS}` } : headers,
  };
}

export async function answerNode(
  answerer: Answerer,
  path: string,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const { status, headers, body } = await answerer({
    path,
    header: (name) => request.headers[name] as string | undefined,
    onLeave: (leave) => (response.closed ? leave() : response.once('close', leave)),
  }).catch(refused);
  // Earlier middleware, such as that for CORS, may vary too.
  const vary = [response.getHeader('vary'), headers.vary].filter(Boolean).join(', ');
  response.writeHead(status, { ...SAFE, ...headers, ...(vary && { vary }) });
  // A client that leaves in the middle is no failure of ours.
  if (body instanceof Readable) pipeline(body, response, () => undefined);
  else response.end(body);
}

export async function answerFetch(answerer: Answerer, request: Request): Promise<Response> {
  const { pathname, search } = new URL(request.url);
  const { signal } = request;
  const { status, headers, body } = await answerer({
    path: pathname + search,
    header: (name) => request.headers.get(name),
    onLeave: (leave) => (signal.aborted ? leave() : signal.addEventListener('abort', leave)),
  }).catch(refused);
  const init = { status, headers: { ...SAFE, ...headers } };
  if (request.method === 'HEAD') {
    if (body instanceof Readable) body.destroy();
    return new Response(null, init);
  }
  return new Response((body instanceof Readable ? Readable.toWeb(body) : body) as BodyInit, init);
}
