import { idleMachine } from './network.mjs';

export async function timeVisit(browser, url, afterwards) {
  const tab = await browser.newTab();
  // A returning visitor finds the worker stopped.
  const session = await tab.puppeteer.createCDPSession();
  await session.send('ServiceWorker.enable');
  await session.send('ServiceWorker.stopAllWorkers');
  await session.detach();
  await idleMachine();
  await tab.goto(url);
  const milliseconds = await tab.evaluate(() => window.shown);
  await afterwards?.(tab);
  await tab.close();
  return milliseconds;
}
