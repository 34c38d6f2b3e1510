// One small interface over three engines: Chromium and Firefox through Puppeteer, WebKit through WebDriver.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer } from 'node:net';
import { delimiter, join } from 'node:path';
import puppeteer from 'puppeteer-core';
import { until } from './until.js';

export const ENGINE = process.env.MRI_BROWSER ?? 'chromium';

const onPath = (...names) =>
  names.flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name))).find(existsSync);

export async function chromiumPath() {
  const elsewhere = [
    '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
    'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
  ];
  // It opens a tab at half the cost of a whole browser's.
  const shell = !process.env.CHROME_PATH && onPath('chromium-headless-shell', 'chrome-headless-shell');
  if (shell) return { executablePath: shell, headless: 'shell' };
  const installed =
    process.env.CHROME_PATH || (onPath('google-chrome', 'chromium', 'chromium-browser') ?? elsewhere.find(existsSync));
  if (installed) return { executablePath: installed };
  // The package unpacks the system libraries that it needs only where it takes the machine for a bare one.
  process.env.AWS_EXECUTION_ENV ??= 'AWS_Lambda_nodejs20.x';
  const { default: packaged } = await import('@sparticuz/chromium');
  return { executablePath: await packaged.executablePath(), headless: 'shell' };
}

async function launchPuppeteer(engine, { scale, width, height, args = [], firefoxPrefs }) {
  const browser = await puppeteer.launch({
    defaultViewport: { width, height, deviceScaleFactor: scale },
    // Tracing the network doubles the cost of each request.
    networkEnabled: false,
    ...(engine === 'firefox'
      ? {
          browser: 'firefox',
          executablePath: process.env.FIREFOX_PATH ?? onPath('firefox-esr', 'firefox'),
          networkEnabled: true,
          extraPrefsFirefox: firefoxPrefs,
        }
      : {
          ...(await chromiumPath()),
          args: [
            '--disable-gpu',
            '--disable-quic',
            '--disable-component-update',
            ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
            ...args,
          ],
        }),
  });
  const tabOf = (page) => ({
    puppeteer: page,
    goto: (url) => page.goto(url),
    evaluate: (fn, ...values) => page.evaluate(fn, ...values),
    screenshot: async () => Buffer.from(await page.screenshot({ captureBeyondViewport: false })),
    focus: () => page.bringToFront(),
    close: () => page.close(),
  });
  return { puppeteer: browser, newTab: async () => tabOf(await browser.newPage()), close: () => browser.close() };
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

async function launchWebKit({ scale, width, height }) {
  const port = await freePort();
  const screen = `-screen 0 ${(width + 200) * scale}x${(height + 200) * scale}x24`;
  const driver = spawn('xvfb-run', ['-a', '-s', screen, 'WebKitWebDriver', `--port=${port}`], {
    detached: true,
    stdio: 'ignore',
    env: { ...process.env, GDK_SCALE: String(scale), NO_AT_BRIDGE: '1' },
  });
  const stop = () => driver.exitCode === null && driver.signalCode === null && process.kill(-driver.pid);
  process.on('exit', stop);

  async function send(path, body, method = body ? 'POST' : 'GET') {
    const { value } = await (
      await fetch(`http://127.0.0.1:${port}${path}`, {
        method,
        body: JSON.stringify(body),
        signal: AbortSignal.timeout(60_000),
      })
    ).json();
    if (value?.error) throw new Error(`${value.error}: ${value.message}`);
    return value;
  }
  await until(() => send('/status').catch(() => false));
  const { sessionId } = await send('/session', { capabilities: { alwaysMatch: { timeouts: { script: 120_000 } } } });
  const session = (path, ...rest) => send(`/session/${sessionId}${path}`, ...rest);
  const home = await session('/window');
  let current = home;
  const switchTo = async (handle) => handle === current || session('/window', { handle: (current = handle) });

  async function newTab() {
    await switchTo(home);
    const { handle } = await session('/window/new', { type: 'window' });
    const command = async (...rest) => (await switchTo(handle), session(...rest));
    await command('/window/rect', { width, height: height + 80 });
    return {
      goto: (url) => command('/url', { url }),
      async evaluate(fn, ...values) {
        const script = `const done = arguments[1];
          (async () => (${fn})(...JSON.parse(arguments[0])))().then((result) => ({ result }), (error) => ({ thrown: String(error) })).then((outcome) => done(JSON.stringify(outcome)));`;
        const { result, thrown } = JSON.parse(
          await command('/execute/async', { script, args: [JSON.stringify(values)] }),
        );
        if (thrown) throw new Error(thrown);
        return result;
      },
      screenshot: async () => Buffer.from(await command('/screenshot'), 'base64'),
      focus: () => switchTo(handle),
      close: () => command('/window', undefined, 'DELETE'),
    };
  }
  return {
    newTab,
    async close() {
      await session('', undefined, 'DELETE').finally(stop);
      await once(driver, 'exit');
    },
  };
}

/** WebKit takes whole scales only. */
export function launch({ engine = ENGINE, scale = 1, width = 1000, height = 700, args, firefoxPrefs } = {}) {
  if (!['chromium', 'firefox', 'webkit'].includes(engine))
    throw new Error(`MRI_BROWSER must be chromium, firefox or webkit, not ${engine}.`);
  return engine === 'webkit'
    ? launchWebKit({ scale, width, height })
    : launchPuppeteer(engine, { scale, width, height, args, firefoxPrefs });
}
