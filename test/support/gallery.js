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
