// Random programs that make, move, clone and re-point images, and the page's side that runs one and says what it saw.
import fc from 'fast-check';

const PICTURES = ['red.jpg', 'green.jpg', 'blue.jpg'];

const index = fc.nat(2);
const picture = fc.constantFrom(...PICTURES);
const url = fc.oneof({ arbitrary: picture, weight: 4 }, fc.constantFrom('icon.png', 'gone.jpg', ''));
const srcset = fc.oneof(
  picture,
  picture.map((name) => `${name} 2x`),
  fc.constant('icon.png'),
);
const place = fc.constantFrom('body', 'body', 'picture', 'picture', 'shadow', 'nowhere');
const step = (name, ...rest) => fc.tuple(fc.constant(name), index, ...rest);
const attribute = (name, values) => step('set', fc.constant(name), fc.option(values, { freq: 5 }), fc.boolean());

export const program = fc.array(
  fc.oneof(
    { arbitrary: step('make', fc.constantFrom('element', 'markup'), url, place), weight: 2 },
    { arbitrary: attribute('src', url), weight: 3 },
    // Beside a `src`, a browser may choose a denser file because it has that cached.
    attribute('srcset', url),
    attribute('sizes', fc.constant('90px')),
    attribute('crossorigin', fc.constant('anonymous')),
    attribute('referrerpolicy', fc.constant('no-referrer')),
    attribute('width', fc.constantFrom('60', '300')),
    { arbitrary: step('move', place), weight: 2 },
    step('clone', index, place),
    { arbitrary: step('addSource', srcset, fc.constantFrom('', 'print')), weight: 2 },
    step('setSource', fc.constantFrom('srcset', 'media'), srcset),
    step('removeSource'),
    step('decode'),
    { arbitrary: step('wait'), weight: 6 },
  ),
  { minLength: 4, maxLength: 16, size: 'max' },
);

/** It runs in the page, which starts with three images. */
export async function runProgram(steps) {
  const turn = () => new Promise((resolve) => setTimeout(resolve));
  const shadow = document.body.appendChild(document.createElement('div')).attachShadow({ mode: 'closed' });
  const slots = [...document.images];
  const logs = new Map();
  const seen = [];

  function watch(img) {
    const log = { events: [], decodes: [] };
    for (const type of ['load', 'error']) img.addEventListener(type, () => log.events.push(type));
    logs.set(img, log);
    return img;
  }
  function move(img, to) {
    const parent = { body: document.body, shadow }[to];
    if (to === 'picture') document.body.appendChild(document.createElement('picture')).append(img);
    else if (parent) parent.append(img);
    else img.remove();
  }
  const pictureOf = (i) => slots[i].closest('picture');
  const sourceOf = (i) => pictureOf(i)?.querySelector('source');

  async function wait() {
    const state = () => JSON.stringify([...logs].map(([img, log]) => [img.complete, log]));
    // An image is complete a task or two before its event. In Firefox it also stays so while its next file is on the way.
    for (let before, calm = 0; calm < 3; calm = state() === before && !before.includes('false') ? calm + 1 : 0) {
      before = state();
      await (await fetch('icon.png', { cache: 'no-store' })).blob();
      await new Promise(requestAnimationFrame);
    }
    await turn();
    for (const [img, { events, decodes }] of logs) {
      const { width, height } = img.getBoundingClientRect();
      const { naturalWidth, naturalHeight, currentSrc } = img;
      const box = naturalWidth && [Math.round(width), Math.round(height)];
      const file = naturalWidth && currentSrc.split('/').at(-1);
      seen.push({
        events: events.splice(0),
        decodes: decodes.splice(0),
        box,
        file,
        naturalWidth,
        naturalHeight,
        html: img.outerHTML.split(/[ >]/).sort().join(' '),
      });
    }
  }

  const ACTIONS = {
    wait,
    make(i, how, src, to) {
      const holder = document.createElement('p');
      if (how === 'markup') holder.innerHTML = `<img width="100" alt="" src="${src}">`;
      slots[i] = watch(holder.firstChild ?? Object.assign(new Image(100), { src }));
      move(slots[i], to);
    },
    set(i, name, value, asProperty) {
      const property = { crossorigin: 'crossOrigin', referrerpolicy: 'referrerPolicy' }[name] ?? name;
      if (value === null) slots[i].removeAttribute(name);
      else if (asProperty) slots[i][property] = value;
      else slots[i].setAttribute(name, value);
    },
    move: (i, to) => move(slots[i], to),
    clone: (i, from, to) => move((slots[i] = watch(slots[from].cloneNode())), to),
    addSource: (i, srcset, media) =>
      pictureOf(i)?.prepend(Object.assign(document.createElement('source'), { srcset, media })),
    setSource: (i, name, srcset) => sourceOf(i)?.setAttribute(name, name === 'media' ? 'all' : srcset),
    removeSource: (i) => sourceOf(i)?.remove(),
    async decode(i) {
      const { decodes } = logs.get(slots[i]);
      decodes.push(
        await slots[i].decode().then(
          () => 'done',
          ({ name }) => name,
        ),
      );
      await wait();
    },
  };

  await turn();
  slots.forEach(watch);
  await wait();
  // The first images may have loaded before they were listened to.
  seen.length = 0;
  for (const [name, ...values] of steps) {
    const result = ACTIONS[name](...values);
    if (result instanceof Promise) await result;
  }
  await wait();
  const context = new OffscreenCanvas(1, 1).getContext('2d');
  const pixels = [...logs.keys()].map((img) => {
    if (!img.naturalWidth) return [];
    context.drawImage(img, (1 - img.naturalWidth) / 2, (1 - img.naturalHeight) / 2);
    return [...context.getImageData(0, 0, 1, 1).data];
  });
  return { seen, pixels };
}
