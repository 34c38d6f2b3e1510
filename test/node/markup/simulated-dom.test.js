import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { ROOT } from '../../support/files.js';
import { finish } from '../../support/run.js';

const WINDOWS = {
  jsdom: `new (await import('jsdom')).JSDOM('<!doctype html><link rel="mri-manifest" href="/m.json">', { url: 'http://localhost/' }).window`,
  'happy-dom': `new (await import('happy-dom')).Window({ url: 'http://localhost/' })`,
};

/** As Vitest does, it puts the window's classes among the globals. An error that is not caught ends the process. */
const unitTest = (makeWindow) => `
  const window = ${makeWindow};
  const names = Object.getOwnPropertyNames(window).filter((name) => !(name in globalThis) || /^(Custom)?Event(Target)?$/.test(name));
  for (const name of [...names, 'document', 'customElements']) Object.defineProperty(globalThis, name, { value: window[name], configurable: true });
  Object.defineProperty(globalThis, 'addEventListener', { value: window.addEventListener.bind(window) });
  window.addEventListener('error', ({ error }) => { console.error(error); process.exit(1); });
  const { loadAll, MriImg } = await import('mri-img');
  document.body.innerHTML = '<mri-img src="a.png" alt="A" width="32" class="a"></mri-img>'.repeat(5);
  const image = document.querySelector('mri-img');
  await image.updateComplete;
  Object.assign(image, { src: 'b.png', hint: 'base', monochrome: true });
  await loadAll();
  const facts = [image instanceof MriImg, image.getAttribute('src'), image.alt, image.width, image.hint, image.naturalWidth];
  image.alt = 'B';
  facts.push(image.getAttribute('role'), image.getAttribute('aria-label'));
  image.remove();
  document.body.append(image);
  await image.updateComplete;
  console.log(JSON.stringify(facts));
  process.exit();`;

describe('a unit test', () => {
  for (const [name, makeWindow] of Object.entries(WINDOWS)) {
    it(`in ${name} can find the tag by its role and name, and use its attributes and properties`, async () => {
      const { output } = await finish(process.execPath, ['--input-type=module', '-e', unitTest(makeWindow)], {
        cwd: ROOT,
      });
      assert.equal(output.trim(), '[true,"b.png","A",32,"base",0,"img","B"]');
    });
  }
});
