import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/** A TCP segment's payload. */
const SEGMENT_BYTES = 1460;

/** One direction of a line that all connections share. Segments queue for it, and then take `delay` to cross. */
function direction(delay, bitsPerSecond) {
  const crossing = [];
  let freeAt = 0;
  let timer;
  function deliver() {
    while (crossing[0]?.at <= performance.now()) crossing.shift().arrive();
    timer = crossing.length ? setTimeout(deliver, crossing[0].at - performance.now()) : undefined;
  }
  function send(bytes, arrive) {
    freeAt = Math.max(freeAt, performance.now()) + (bytes * 8000) / bitsPerSecond;
    crossing.push({ at: freeAt + delay, arrive });
    timer ??= setTimeout(deliver, delay);
  }
  return (from, to) => {
    from.on('data', (chunk) => {
      for (let start = 0; start < chunk.length; start += SEGMENT_BYTES) {
        const segment = chunk.subarray(start, start + SEGMENT_BYTES);
        send(segment.length, () => to.write(segment));
      }
    });
    from.on('close', () => send(0, () => to.end())).on('error', () => to.destroy());
  };
}

/** A TCP proxy before a local port. It works below TLS, so the handshake and every header cross the line too. */
export async function slowLine(port, { roundTrip, bitsPerSecond }) {
  const [up, down] = [direction(roundTrip / 2, bitsPerSecond), direction(roundTrip / 2, bitsPerSecond)];
  const proxy = createServer({ noDelay: true }, (browser) => {
    const server = connect({ port, host: '127.0.0.1', noDelay: true });
    up(browser, server);
    down(server, browser);
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  return proxy;
}
