import { ENGINE, launch } from './test/support/browser.js';
import { fixtureServer } from './test/support/fixture-server.js';

/** Runs each test file in a tab of the engine that MRI_BROWSER names. */
function launcher() {
  const tabs = new Map();
  let browser;
  return {
    name: ENGINE,
    type: 'custom',
    async startSession(id, url) {
      tabs.set(id, await (await (browser ??= launch())).newTab());
      await tabs.get(id).goto(url);
    },
    async stopSession(id) {
      const tab = tabs.get(id);
      tabs.delete(id);
      await tab?.close();
      return { errors: [] };
    },
    isActive: (id) => tabs.has(id),
    getBrowserUrl: (id) => tabs.get(id).evaluate(() => location.href),
    stop: async () => (await browser)?.close(),
  };
}

export default {
  files: 'test/browser/*/*.test.js',
  browsers: [launcher()],
  // A tab in the background is not drawn, and so measures nothing.
  concurrency: 1,
  hostname: '127.0.0.1',
  nodeResolve: { exportConditions: ['browser'] },
  middleware: [fixtureServer()],
  browserStartTimeout: 90_000,
  testsStartTimeout: 60_000,
  testsFinishTimeout: 600_000,
  testFramework: { config: { timeout: 30_000 } },
  filterBrowserLogs: ({ args }) => !String(args[0]).startsWith('mri-img:'),
  testRunnerHtml: (framework) => `<!doctype html><html lang="en"><title>Test</title>
    <link rel="mri-manifest" href="/fixtures/mri-manifest.json">
    <body style="margin:0" data-seed="${Number(process.env.MRI_SEED ?? 20261220)}"><script type="module" src="${framework}"></script>`,
};
