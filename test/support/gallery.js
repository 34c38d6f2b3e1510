import { ROOT } from './files.js';
import { start } from './run.js';
import { until } from './until.js';

export const textOf = (tab, selector) =>
  tab.evaluate((all) => [...document.querySelectorAll(all)].map((each) => each.textContent.trim()), selector);

export async function serve(test, ...args) {
  const server = start(process.execPath, [...args, '--port', '0'], { cwd: ROOT });
  let stopping;
  const stop = () => (stopping ??= server.stop());
  test.after(stop);
  return { url: (await until(() => /http\S+/.exec(server.stdout), 120_000))[0], stop };
}

/** Moves one finger, as a touch screen reports it. */
export async function swipe(tab, [x, y], [right, down]) {
  const { touchscreen } = tab.puppeteer;
  await touchscreen.touchStart(x, y);
  for (let step = 1; step <= 8; step++) await touchscreen.touchMove(x + (right * step) / 8, y + (down * step) / 8);
  await touchscreen.touchEnd();
}
