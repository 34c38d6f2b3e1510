// `npm test` runs the first of a test's variations, and `npm run test:long` the others.
import { it as declare } from 'node:test';
import { ENGINE } from './browser.js';

const IS_LONG = !!process.env.MRI_LONG;
/** How many of the loops around the present declaration are past their first item. */
let furtherLoops = 0;

/** For a loop that declares tests with the `it` below. */
export function* variations([first, ...others]) {
  yield first;
  furtherLoops++;
  yield* others;
  furtherLoops--;
}

/** For what differs from engine to engine. Firefox and WebKit have no long run, so they run them all. */
export const engineVariations = (list) => (ENGINE === 'chromium' ? variations(list) : list);

/** A slow test of something that a quicker one covers too. */
export function thoroughly(...args) {
  if (IS_LONG || ENGINE !== 'chromium') declare(...args);
}

/** A test that runs in both, and is given the number of random cases to try. */
export function randomly(name, cases, test) {
  declare(name, () => test(IS_LONG ? cases : cases / 5));
}

export function it(...args) {
  if (furtherLoops > 0 === IS_LONG) declare(...args);
}
