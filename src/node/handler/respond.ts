// What is the same for Node's servers and for `fetch` handlers, and the two ways to send it.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { pipeline, Readable } from 'node:stream';
import { logFailure } from './failures.js';
import { Refusal } from './refusal.js';

export interface Asked {
  /** With its query. */
  readonly path: string;
  header(name: string): string | null | undefined;
  /** The `Cache-Control` that earlier middleware has set on the response. */
  readonly cacheControl?: string;
  /** Takes what to call if the client leaves. */
  onLeave(leave: () => void): void;
}

export interface Answer {
  readonly status: number;
  readonly headers: Record<string, string>;
  readonly body?: Buffer | Readable;
}

export type Answerer = (asked: Asked) => Promise<Answer>;

/** An uploaded SVG that is opened in a tab must not run script as this origin, nor any file be taken for a page. */
const SAFE = {
  'x-content-type-options': 'nosniff',
  'content-security-policy': "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:",
};

function refused(error: unknown): Answer {
  if (!(error instanceof Refusal)) {
    logFailure('A request for a picture', error);
    return refused(new Refusal(500, "The picture could not be served. The server's log says why."));
  }
  const headers = { 'content-type': 'text/plain; charset=utf-8', 'cache-control': 'no-store', ...error.headers };
  return { status: error.status, headers, body: Buffer.from(error.message) };
}

/** `Readable.toWeb()` throws an uncaught error if a slow reader cancels. */
function toWebStream(body: Readable): ReadableStream {
  const chunks = body[Symbol.asyncIterator]();
  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await chunks.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel: () => void body.destroy(),
  });
}

/** It never rejects. */
export async function answerNode(
  answerer: Answerer,
  path: string,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const { status, headers, body } = await answerer({
    path,
    header: (name) => request.headers[name] as string | undefined,
    cacheControl: response.getHeader('cache-control')?.toString(),
    onLeave: (leave) => (response.closed ? leave() : response.once('close', leave)),
  }).catch(refused);
  // Earlier middleware may have answered meanwhile, as one for timeouts does.
  if (response.headersSent) {
    if (body instanceof Readable) body.destroy();
    return;
  }
  const all: Record<string, string> = { ...SAFE, ...headers };
  // Earlier middleware, such as that for CORS, may have begun these lists.
  for (const name of ['vary', 'access-control-expose-headers']) {
    if (all[name] && response.hasHeader(name)) all[name] = `${response.getHeader(name)}, ${all[name]}`;
  }
  response.writeHead(status, all);
  // A client that leaves in the middle is no failure of ours.
  if (body instanceof Readable) pipeline(body, response, () => undefined);
  else response.end(body);
}

export async function answerFetch(answerer: Answerer, path: string, request: Request): Promise<Response> {
  const { signal } = request;
  const { status, headers, body } = await answerer({
    path,
    header: (name) => request.headers.get(name),
    onLeave: (leave) => (signal.aborted ? leave() : signal.addEventListener('abort', leave)),
  }).catch(refused);
  const init = { status, headers: { ...SAFE, ...headers } };
  if (request.method === 'HEAD') {
    if (body instanceof Readable) body.destroy();
    return new Response(null, init);
  }
  return new Response(body instanceof Readable ? toWebStream(body) : (body as Buffer<ArrayBuffer>), init);
}
