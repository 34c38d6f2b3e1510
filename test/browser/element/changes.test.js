import { configure } from '../../../dist/browser/mri-img.js';
import {
  $,
  eventually,
  expect,
  icon,
  quiet,
  release,
  render,
  requestedWidths,
  shows,
  until,
  url,
  wide,
} from '../../support/in-page.js';

const picture = (element) => element.shadowRoot.querySelector('[part=img]');
const tag = (src, more = '') => `<mri-img src="${src}" alt="" ${more}></mri-img>`;

describe('a change to a loaded element', () => {
  it('of alt renames the picture', async () => {
    const element = render(`<mri-img src="${icon()}" alt="Play"></mri-img>`);
    await shows(element, 16);
    element.setAttribute('alt', 'Pause');
    await eventually(() => expect(picture(element).alt).to.equal('Pause'));
  });

  it('of hidden takes it out of the layout', async () => {
    const element = render(tag(icon()));
    await shows(element, 16);
    element.hidden = true;
    expect(element.getClientRects().length).to.equal(0);
  });

  it('of crossorigin fetches it again in that mode', async () => {
    const element = render(tag(wide()));
    await shows(element, 400);
    element.setAttribute('crossorigin', 'use-credentials');
    await eventually(() => expect(picture(element).crossOrigin).to.equal('use-credentials'));
  });

  it('of object-fit and object-position reaches the picture', async () => {
    const element = render(tag(wide(), 'style="width:100px;height:100px;object-fit:contain;object-position:0 7px"'));
    await shows(element, 100);
    const { objectFit, objectPosition } = getComputedStyle(picture(element));
    expect([objectFit, objectPosition]).to.eql(['contain', '0px 7px']);
  });

  it('of src leaves it in one state at a time', async () => {
    const states = () => ['empty', 'loading', 'loaded', 'error'].filter((name) => element.matches(`:state(${name})`));
    const element = render(tag(icon()));
    await shows(element, 16);
    expect(states()).to.eql(['loaded']);
    element.src = wide('hold=all');
    await eventually(() => expect(states()).to.eql(['loading']));
    await release();
  });

  it('of size is not undone by a slower download for the size before', async () => {
    const element = render(tag(icon('hold=64')));
    await shows(element, 16);
    element.width = 64;
    await eventually(async () => expect(await requestedWidths()).to.eql([16, 64]));
    element.width = 128;
    await shows(element, 128);
    await release();
    await quiet();
    expect([element.variant.width, element.events.filter((type) => type === 'mri-variant').length]).to.eql([128, 2]);
  });
});

describe('a change around it', () => {
  afterEach(() => configure({ hint: undefined, sizePolicy: undefined }));

  it('of the page’s settings is followed', async () => {
    const element = render(tag(icon()));
    await shows(element, 16);
    await quiet();
    configure({ hint: 'largest' });
    await shows(element, 128);
  });

  it('of the network, coming back, brings a failed image', async () => {
    const element = render(tag(url('30x20.png', 'missing=all', 'plain')));
    await until(() => element.complete);
    await quiet();
    await release();
    dispatchEvent(new Event('online'));
    await shows(element, 30);
    expect(element.events).to.eql(['error', 'mri-size', 'mri-variant', 'load']);
  });

  it('that makes the size policy throw for one image costs no other', async () => {
    const { onerror } = window;
    const reported = [];
    window.onerror = (message) => reported.push(message) > 0;
    configure({
      sizePolicy(_drawing, { id }) {
        if (id === 'bad') throw new Error('No size.');
      },
    });
    render(tag(icon(), 'id="bad"') + tag(icon(), 'id="good"'));
    await shows($('#good'), 16).finally(() => {
      $('#bad').remove();
      window.onerror = onerror;
    });
    expect(reported[0]).to.contain('No size.');
  });
});

describe('what a page reads', () => {
  it('width and height are each their own side, given or measured', async () => {
    const element = render(tag(wide(), 'width="200"'));
    await shows(element, 200);
    expect([element.width, element.height]).to.eql([200, 50]);
  });

  it('mri-size and mri-variant bubble, and load does not', async () => {
    const element = render(`<p id="a">${tag(icon())}</p>`);
    const heard = [];
    for (const type of ['mri-size', 'mri-variant', 'load']) $('#a').addEventListener(type, () => heard.push(type));
    await shows(element, 16);
    expect(heard).to.eql(['mri-size', 'mri-variant']);
  });
});

describe('looking ahead', () => {
  it('reaches a little below the viewport', async () => {
    await shows(render(tag(icon(), `style="margin-top:${innerHeight + 400}px"`)), 16);
  });

  it('reaches the next slide of a row that scrolls sideways', async () => {
    const slide = `<div style="margin-left:260px">${tag(icon())}</div>`;
    await shows(render(`<div style="overflow:scroll hidden;width:200px">${slide}</div>`), 16);
  });
});
