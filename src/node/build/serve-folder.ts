import type { IncomingMessage, ServerResponse } from 'node:http';
import send from 'send';

type Handler = (request: IncomingMessage, response: ServerResponse, next?: () => void) => void;

/** Serves one folder and nothing outside it, with byte ranges and the cache headers that the docs recommend. */
export const serveFolder =
  (root: string): Handler =>
  (request, response, next) => {
    const path = request.url!.split('?')[0]!;
    const stream = send(request, path, { root }).on('headers', () => {
      response.setHeader(
        'cache-control',
        path.includes('/mri-files/') ? 'public, max-age=31536000, immutable' : 'no-cache',
      );
    });
    if (next) stream.on('error', () => next()).on('directory', () => next());
    stream.pipe(response);
  };
