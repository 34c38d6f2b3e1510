import assert from 'node:assert/strict';
import { ENGINE } from './browser.js';
import { colorsOnScreen } from './e2e.js';
import { png } from './files.js';
import { eventually } from './until.js';

const RED = { plain: 200, dark: 100, contrast: 50, 'dark-contrast': 10 };
const SUFFIX = { plain: '', dark: '_dark', contrast: '.contrast-high', 'dark-contrast': '.contrast-black' };

/** A file's colour tells its appearance, size and image. */
export const art = (appearance, size, index = 0) => [RED[appearance], size, index * 10];

/** `sizes` maps each appearance to the sizes that it has. */
export function themedFiles(count = 1, sizes = { plain: [16, 32], dark: [16, 32], contrast: [16, 32] }) {
  const files = {};
  for (let i = 0; i < count; i++) {
    for (const [appearance, list] of Object.entries(sizes)) {
      for (const size of list) {
        files[`${size}x${size}/i${i}${SUFFIX[appearance]}.png`] = png(size, size, `rgb(${art(appearance, size, i)})`);
      }
    }
  }
  return files;
}

export const comesToShow = (tab, colors, selector) =>
  eventually(async () => assert.deepEqual(await colorsOnScreen(tab, selector), colors));

/** Changes the user's settings, in Chromium. */
export async function emulate(tab, features, media) {
  tab.session ??= await tab.puppeteer.createCDPSession();
  const list = Object.entries(features).map(([name, value]) => ({ name, value }));
  await tab.session.send('Emulation.setEmulatedMedia', { features: list, media });
}

/** For `useBrowser`: white on black in Firefox, whatever the page asks for. Chromium needs `forceColors` as well. */
export const FORCED_COLORS = {
  firefoxPrefs: {
    'browser.display.document_color_use': 2,
    'browser.display.use_system_colors': false,
    'browser.display.foreground_color': '#ffffff',
    'browser.display.background_color': '#000000',
  },
};

export async function forceColors(tab) {
  if (ENGINE === 'chromium') await emulate(tab, { 'forced-colors': 'active', 'prefers-color-scheme': 'dark' });
}

export const withForcedColors = { skip: ENGINE === 'webkit' && 'WebKit has no forced colours' };
