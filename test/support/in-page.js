import { expect } from 'chai';
import { eventually, until } from './until.js';

export { eventually, expect, until };

let id;
let stage;

beforeEach(() => {
  id = crypto.randomUUID();
  stage = document.body.appendChild(document.createElement('main'));
});
afterEach(() => {
  stage.remove();
  scrollTo(0, 0);
});

/** A fixture's URL, with this test's own query. */
export const url = (name, faults = '', folder = 'fixtures') => `/${folder}/${name}?t=${id}${faults && '&' + faults}`;
export const icon = (faults) => url('16x16.png', faults);
export const wide = (faults) => url('400x100.png', faults);

export const requests = async () => (await fetch(url('log'))).json();
export const requestedWidths = async () => (await requests()).map(({ width }) => width);
export const release = () => fetch(url('release'));

/** Puts markup on the page, and returns its first <mri-img>, with the events that it fires in `events`. */
export function render(html) {
  stage.innerHTML = html;
  const element = stage.querySelector('mri-img');
  return element ? record(element) : stage;
}

export function record(element) {
  element.events = [];
  for (const type of ['mri-size', 'mri-variant', 'load', 'error'])
    element.addEventListener(type, () => element.events.push(type));
  return element;
}

export const $ = (selector) => stage.querySelector(selector);

export const shows = (element, width) => eventually(() => expect(element.variant?.width).to.equal(width));

export const frame = () => new Promise(requestAnimationFrame);

/**
 * For showing that nothing happens: a second element goes through loading and a settled upgrade, which takes at least as
 * long as anything that the first could have been about to do.
 */
export async function quiet() {
  const witness = document.createElement('mri-img');
  witness.style.cssText = 'position:fixed;top:0;right:0';
  witness.src = `/fixtures/16x16.png?t=${crypto.randomUUID()}`;
  witness.hint = 'size-fit';
  document.body.append(witness);
  await until(() => witness.variant);
  const before = witness.variant.width;
  witness.width = 128;
  await until(() => witness.variant.width !== before);
  witness.remove();
}

/** The RGBA values of a bitmap at one pixel. */
export function rgba(bitmap, x = 0, y = 0) {
  const context = new OffscreenCanvas(1, 1).getContext('2d');
  context.drawImage(bitmap, -x, -y);
  return [...context.getImageData(0, 0, 1, 1).data];
}

export const expectClose = (actual, expected, tolerance = 2) =>
  expect(
    actual.every((value, i) => Math.abs(value - expected[i]) <= tolerance),
    `${actual} is close to ${expected}`,
  ).to.equal(true);

export const rejection = (promise) =>
  promise.then(
    () => expect.fail('It was expected to reject.'),
    (error) => error,
  );

/** Runs `work` and returns what it wrote with console.warn. */
export async function warningsOf(work) {
  const original = console.warn;
  const warnings = [];
  console.warn = (text) => warnings.push(text);
  await work(warnings).finally(() => (console.warn = original));
  return warnings;
}
