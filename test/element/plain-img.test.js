import { watchNeed } from '../../dist/src/measure/watch-need.js';
import { $, eventually, expect, frame, render } from '../support/in-page.js';

const BASE = { width: 400, height: 100 };
const watch = (host, sharpen) => watchNeed(host, { base: BASE, outgrows: () => true, sharpen });

describe('the measurer, on an element that is not ours', () => {
  let needs;
  let stop;
  const comesTo = (...widths) => eventually(() => expect(needs.map(({ width }) => width)).to.eql(widths));

  function start(html) {
    render(html);
    needs = [];
    stop = watch($('img'), (need) => needs.push(need));
  }
  afterEach(() => stop());

  it('counts object-fit and transforms', async () => {
    start('<div style="scale:2"><img style="display:block;width:100px;height:50px;object-fit:cover"></div>');
    await comesTo(400);
    expect(needs[0].height).to.equal(100);
  });

  it('tells a new need once it has come to rest, and none of the steps', async () => {
    start('<img style="display:block;width:200px;height:25px">');
    await comesTo(200);
    for (const width of [250, 300, 350]) {
      $('img').style.width = width + 'px';
      await frame();
    }
    await comesTo(200, 350);
  });

  it('waits until the element is near', async () => {
    start(
      '<img style="display:block;width:200px;height:50px;margin-top:5000px"><hr style="position:fixed;top:0;width:8px;height:2px">',
    );
    await new Promise((resolve) => {
      const stopWitness = watch($('hr'), () => resolve(stopWitness()));
    });
    expect(needs).to.eql([]);
    $('img').scrollIntoView();
    await comesTo(200);
  });

  it('defines no element', () => {
    start('<img>');
    expect([customElements.get('mri-img'), globalThis.reactiveElementVersions]).to.eql([undefined, undefined]);
  });
});
