// One server in a process of its own: node handler-job.mjs <handler | send> <folder> <cache>
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { imageHandler } from '../dist/src/node/handler/index.js';
import { peakMemory } from './peak-memory.mjs';

const [kind, source, cache] = process.argv.slice(2);
const send = createRequire(new URL('..', import.meta.url))('send');
const serve =
  kind === 'send'
    ? (request, response) => send(request, request.url, { root: source }).pipe(response)
    : imageHandler({ source, cache }).middleware;

const server = createServer((request, response) =>
  request.url === '/memory' ? response.end(`${peakMemory()}`) : serve(request, response),
);
server.listen(0, '127.0.0.1', () => console.log(`port ${server.address().port}`));
