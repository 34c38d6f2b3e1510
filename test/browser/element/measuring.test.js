import { configure } from '../../../dist/browser/mri-img.js';
import { $, expect, frame, icon, quiet, render, requestedWidths, shows, url, wide } from '../../support/in-page.js';

const tag = (src, style = '', more = '') => `<mri-img src="${src}" alt="" style="${style}" ${more}></mri-img>`;

async function fetchesOnly(element, ...widths) {
  await shows(element, widths.at(-1));
  await quiet();
  expect(await requestedWidths()).to.eql(widths);
}

describe('the box', () => {
  for (const [name, style, width, around = ''] of [
    ['no CSS', '', 400],
    ['cover', 'width:300px;height:600px;object-fit:cover', 2400],
    ['contain', 'width:300px;height:600px;object-fit:contain', 300],
    ['contain, limited by height', 'width:900px;height:50px;object-fit:contain', 200],
    ['fill', 'width:100px;height:200px', 800],
    ['none', 'width:900px;height:600px;object-fit:none', 400],
    ['scale-down in a large box', 'width:900px;height:600px;object-fit:scale-down', 400],
    ['scale-down in a small box', 'width:200px;height:600px;object-fit:scale-down', 200],
    ['padding and border', 'box-sizing:border-box;width:300px;padding:30px;border:20px solid', 200],
    ['height alone', 'height:150px', 600],
    ['flex', 'flex:1;min-width:0', 600, 'display:flex;align-items:start;width:600px'],
    ['grid', 'width:100%', 300, 'display:grid;grid-template-columns:1fr 1fr;width:600px'],
    ['vertical writing', 'inline-size:150px', 600, 'writing-mode:vertical-rl'],
  ]) {
    it(`${name} takes ${width} px`, () =>
      fetchesOnly(render(`<div style="${around}">${tag(wide(), style)}</div>`), width));
  }
});

describe('transforms', () => {
  for (const [style, width] of [
    ['transform:scale(2)', 32],
    ['scale:3', 48],
    ['scale:1 2', 32],
    ['rotate:45deg', 16],
    ['transform:rotate(45deg) scale(2)', 32],
    ['transform:scale(-2,2)', 32],
    ['transform:skewX(45deg)', 24],
    ['rotate:y 60deg;scale:4 1', 32],
    ['zoom:2', 32],
  ]) {
    it(`${style} on the element takes ${width} px`, () =>
      fetchesOnly(render(`<div style="padding:100px">${tag(icon(), style)}</div>`), width));
    it(`${style} on an ancestor takes ${width} px`, () =>
      fetchesOnly(render(`<div style="margin:100px;width:16px;${style}"><p>${tag(icon())}</p></div>`), width));
  }

  it('multiply through shadow roots and slots, and are followed there', async () => {
    const element = render(`<div style="margin:100px;width:16px;scale:2"><div id="host">${tag(icon())}</div></div>`);
    const root = $('#host').attachShadow({ mode: 'open' });
    root.innerHTML = '<div style="transform:scale(1.5)"><slot></slot></div>';
    await shows(element, 48);
    await quiet();
    root.firstChild.style.transform = 'scale(3)';
    await fetchesOnly(element, 48, 96);
  });

  it('include the viewBox of an SVG around a foreignObject', async () => {
    const inside = `<foreignObject width="50" height="50">${tag(icon())}</foreignObject>`;
    await fetchesOnly(render(`<svg width="150" height="150" viewBox="0 0 50 50">${inside}</svg>`), 48);
  });

  it('do not reach a modal dialog, or apply to an inline box', async () => {
    const element = render(`<div style="scale:4"><dialog><span style="scale:2">${tag(icon())}</span></dialog></div>`);
    $('dialog').showModal();
    await fetchesOnly(element, 16);
  });
});

describe('later changes', () => {
  const css =
    '<style>#a{margin:100px;width:16px} .big{scale:4} .slow{transition:scale .4s linear} .grow{animation:grow .4s forwards} @keyframes grow{to{scale:4}} :checked+#a{scale:4}</style>';
  for (const [name, change] of Object.entries({
    'a resize': (element) => (element.style.width = '64px'),
    'a style on an ancestor': () => ($('#a').style.transform = 'scale(4)'),
    'a class on an ancestor': () => ($('#a').className = 'big'),
    'a transition': () => ($('#a').className = 'slow big'),
    'an animation': () => ($('#a').className = 'grow'),
    'a checked box': () => $('input').click(),
    'zoom on an ancestor': () => ($('#a').style.cssText = 'margin:0;zoom:4'),
  })) {
    it(`follow ${name}, with one more download and no second load`, async () => {
      const element = render(`${css}<input type="checkbox"><div id="a">${tag(icon())}</div>`);
      await shows(element, 16);
      await quiet();
      change(element);
      await fetchesOnly(element, 16, 64);
      expect(element.events).to.eql(['mri-size', 'mri-variant', 'load', 'mri-variant']);
    });
  }

  it('fetch where a drag settles', async () => {
    const element = render(tag(wide(), 'width:100px'));
    await shows(element, 100);
    for (let width = 120; width <= 1000; width += 20) {
      element.style.width = width + 'px';
      await frame();
    }
    await fetchesOnly(element, 100, 1000);
  });

  for (const [name, open] of Object.entries({
    'a CSS animation': (box) => (box.style.animation = 'open .4s'),
    'a delayed animation': (box) => box.animate({ scale: [0.3, 1] }, { duration: 200, delay: 400, fill: 'backwards' }),
    async 'a script'(box) {
      for (let step = 1; step <= 20; step++) {
        box.style.scale = step / 20;
        await frame();
      }
    },
  })) {
    it(`fetch one variant for a dialog that ${name} opens`, async () => {
      const element = render(`<style>@keyframes open{from{scale:0}}</style><dialog>${tag(wide())}</dialog>`);
      await quiet();
      $('dialog').showModal();
      await open($('dialog'));
      await fetchesOnly(element, 400);
    });
  }

  it('show an image under an endless animation', async () => {
    const element = render(
      `<style>@keyframes pulse{to{scale:1.2}}</style>${tag(icon(), 'scale:1.1;animation:pulse 1s infinite')}`,
    );
    await shows(element, 20);
  });

  it('go down again for drawn variants, but not for resized ones', async () => {
    render(tag(wide(), 'width:800px') + tag(url('photo.png', 'p'), 'width:800px'));
    const [drawn, resized] = document.querySelectorAll('main mri-img');
    await Promise.all([shows(drawn, 800), shows(resized, 800)]);
    drawn.style.width = resized.style.width = '200px';
    await fetchesOnly(drawn, 800, 800, 200);
    expect(resized.variant.width).to.equal(800);
  });

  it('cost an idle page nothing', async () => {
    await shows(render(tag(icon())), 16);
    await quiet();
    await quiet();
    const { getComputedStyle, setTimeout, requestAnimationFrame } = window;
    const calls = [];
    for (const [name, original] of Object.entries({ getComputedStyle, setTimeout, requestAnimationFrame })) {
      window[name] = (...args) => (calls.push(name), original(...args));
    }
    for (let i = 0; i < 40; i++) await new Promise(requestAnimationFrame);
    Object.assign(window, { getComputedStyle, setTimeout, requestAnimationFrame });
    expect(calls).to.eql([]);
  });
});

describe('what is not shown', () => {
  for (const [name, html, reveal] of [
    ['a hidden tab', (image) => `<div id="a" hidden>${image}</div>`, (a) => (a.hidden = false)],
    [
      'an invisible tab',
      (image) => `<div id="a" style="visibility:hidden">${image}</div>`,
      (a) => (a.style.visibility = ''),
    ],
    ['closed details', (image) => `<details id="a">${image}</details>`, (a) => (a.open = true)],
    [
      'a carousel',
      (image) =>
        `<div id="a" style="overflow:hidden;width:200px"><div style="margin-left:300px;width:200px">${image}</div></div>`,
      (a) => (a.scrollLeft = 300),
    ],
    ['a zero-size box', (image) => `<div id="a" style="width:0">${image}</div>`, (a) => (a.style.width = '200px')],
    ['a place far down', (image) => `<div id="a" style="margin-top:5000px">${image}</div>`, (a) => a.scrollIntoView()],
  ]) {
    it(`${name} fetches nothing until shown, then measures afresh`, async () => {
      const element = render(html(tag(wide(), 'max-width:100%')));
      await quiet();
      expect(await requestedWidths()).to.eql([]);
      expect(element.events).to.eql(['mri-size']);
      element.style.width = '200px';
      reveal($('#a'));
      await fetchesOnly(element, 200);
    });
  }

  it('is fetched shortly before it scrolls into a container’s view', async () => {
    const element = render(
      `<div id="a" style="overflow:auto;height:200px"><div style="height:2000px"></div>${tag(icon())}</div>`,
    );
    await quiet();
    expect(await requestedWidths()).to.eql([]);
    $('#a').scrollTop = 1700;
    await fetchesOnly(element, 16);
  });

  it('is left alone in a container that is itself far away', async () => {
    const element = render(
      `<div id="a" style="margin-top:5000px;overflow:auto;height:200px"><div style="height:260px"></div>${tag(icon())}</div>`,
    );
    await quiet();
    expect(await requestedWidths()).to.eql([]);
    $('#a').scrollIntoView();
    await fetchesOnly(element, 16);
  });

  it('is fetched all the same when eager, or when the page hides it until it loads', async () => {
    await shows(render(`<div hidden>${tag(icon(), '', 'loading="eager" width="32" height="32"')}</div>`), 32);
    await shows(render(`<style>main mri-img:not(:state(loaded)){visibility:hidden}</style>${tag(icon())}`), 16);
  });
});

describe('hints', () => {
  afterEach(() => configure({ hint: undefined, sizePolicy: undefined, maxDeviceScale: undefined }));

  for (const [hint, width] of [
    ['base', 16],
    ['dpi-fit', 16],
    [' Size-FIT ', 48],
    ['largest', 128],
    ['default', 48],
    ['nonsense', 48],
  ]) {
    it(`"${hint}" takes ${width} px for a 48 px box`, () =>
      fetchesOnly(render(tag(icon(), 'width:48px', `hint="${hint}"`)), width));
  }

  it('come from the element, then CSS, then the page', async () => {
    configure({ hint: 'largest' });
    const element = render(`<div id="a">${tag(icon(), 'width:48px')}</div>`);
    await shows(element, 128);
    await quiet();
    $('#a').style.setProperty('--mri-hint', 'base');
    await shows(element, 16);
    element.hint = 'size-fit';
    await shows(element, 48);
  });

  it('give way to a size policy', async () => {
    configure({ sizePolicy: ({ destination }) => ({ width: destination.width * 2, height: destination.height * 2 }) });
    await shows(render(tag(icon(), 'width:48px')), 96);
  });

  it('respect a cap on the device scale', async () => {
    configure({ maxDeviceScale: 0.5 });
    await fetchesOnly(render(tag(icon(), 'width:48px')), 24);
  });

  it('refuse bad settings by name', () => {
    expect(() => configure({ hint: 'sharp' })).to.throw(/"hint" must be default or base/);
    expect(() => configure({ maxScale: 2 })).to.throw(/"maxScale".*maxDeviceScale/);
  });

  it('take a variant within 1% as enough', () => fetchesOnly(render(tag(wide(), 'width:403px')), 400));
});
