// What a page does after `site` is what it did before.
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { adopt, adoptedChecks, colorName, fetched, inTask, isStepFor, PHOTOS } from '../support/adopted.js';
import { chromiumOnly, useBrowser } from '../support/e2e.js';
import { png } from '../support/files.js';
import { until } from '../support/until.js';

const t = useBrowser();
const { open, shown, shows, hasStepFor } = adoptedChecks(t);
const SCRIPT = '<script>0</script>';
const FAR = '<div style="height:9000px"></div>';
const SMALL = '<img src="red.jpg" width="100" alt="">';
const result = () => until(() => t.tab.evaluate(() => window.result));

/** Runs a function in the original page and in the adopted one, and returns what both give. */
async function sameInBoth(body, work) {
  // See inTask().
  const run = () =>
    t.tab.evaluate((code) => new Promise((resolve) => setTimeout(resolve)).then((0, eval)(code)), `${work}`);
  const other = await t.newSite({ scripts: false });
  await other.write(PHOTOS);
  await t.tab.goto(await other.page(body, { head: '' }));
  const original = await run();
  await open(body);
  assert.deepEqual(await run(), original);
  return original;
}

describe('an image that a script shows', () => {
  it('is shown when it has loaded outside the document, and is given the same src again', async () => {
    await open(SCRIPT);
    await t.tab.evaluate(async () => {
      const img = Object.assign(new Image(300), { src: 'red.jpg' });
      await new Promise((resolve) => (img.onload = resolve));
      document.body.append(img);
      await new Promise(requestAnimationFrame);
      img.setAttribute('src', 'red.jpg');
    });
    await shows(['red']);
    assert.equal(await t.tab.evaluate(() => document.images[0].height), 200);
  });

  it('loads in a shadow root whose host is attached later, and is measured there', async () => {
    await open(SCRIPT);
    await inTask(t.tab, () => {
      const host = document.createElement('p');
      const img = Object.assign(new Image(150), { src: 'red.jpg', onload: () => (window.result = true) });
      host.attachShadow({ mode: 'closed' }).append(img);
      setTimeout(() => document.body.append(host), 50);
    });
    await result();
    assert.ok(isStepFor(...fetched(t.site), 150), `${fetched(t.site)}`);
  });

  it('is not complete just after its src has changed, and decodes in a <picture>', async () => {
    const seen = await sameInBoth(
      `${SMALL}<picture><source srcset="red.jpg"><img alt=""></picture>${SCRIPT}`,
      async () => {
        const [img, inPicture] = document.images;
        const outcome = (promise) =>
          promise.then(
            () => 'done',
            ({ name }) => name,
          );
        await img.decode();
        img.src = 'green.jpg';
        const facts = [img.complete, await outcome(img.decode())];
        // Firefox may resolve that for the old picture, with or without our script.
        while (!img.complete) await new Promise(requestAnimationFrame);
        facts.push(img.naturalWidth, await outcome(inPicture.decode()));
        inPicture.previousSibling.srcset = 'gone.jpg';
        return [...facts, await outcome(inPicture.decode())];
      },
    );
    assert.deepEqual(seen.slice(0, 3), [false, 'done', 400]);
  });

  it('is left to the browser if its URL has a query, its srcset is odd, or the manifest cannot list it', async () => {
    t.site.fault = (path) => (path.endsWith('.json') ? 'hang' : undefined);
    await open(`<img src="red.jpg?w=100"><img srcset="red.jpg 640w, green.jpg 0x">${SMALL}${SCRIPT}`, {
      files: { 'a.png': png(9) },
    });
    const attributes = await t.tab.evaluate(async () => {
      const img = document.body.appendChild(Object.assign(new Image(), { src: 'a.png' }));
      await Promise.resolve();
      return img.getAttributeNames();
    });
    assert.deepEqual([attributes, await shown(0)], [['src'], 'red.jpg?w=100']);
    await until(async () => (await shown(1)) === 'red.jpg');
  });
});

describe('an image far down', () => {
  const draw = (img) => {
    const context = new OffscreenCanvas(1, 1).getContext('2d');
    context.drawImage(img, -320, -213);
    window.result = [...context.getImageData(0, 0, 1, 1).data];
  };

  it('loads when a script asks whether it has, and says so only then', async () => {
    await open(FAR + SMALL);
    await t.tab.evaluate((code) => {
      const [img, use] = [document.images[0], (0, eval)(code)];
      if (img.naturalWidth) use(img);
      else document.addEventListener('load', () => use(img), true);
    }, `${draw}`);
    assert.equal(colorName(await result()), 'red');
  });

  it('has loaded with the window on a page whose scripts read images', async () => {
    await open(`${FAR}${SMALL}<script>onload = () => (${draw})(document.images[0])</script>`);
    assert.equal(colorName(await result()), 'red');
    assert.ok(isStepFor(fetched(t.site)[0], 100), `${fetched(t.site)}`);
  });

  it('holds up the window’s load if it is eager, as one in view does, and otherwise stays lazy', async () => {
    // The slowness is the input here.
    t.site.fault = (path) => (/avif|webp/.test(path) ? new Promise((resolve) => setTimeout(resolve, 300)) : undefined);
    const script =
      'onload = () => (window.result = performance.getEntriesByType("resource").filter(({ name }) => /avif|webp/.test(name)).length)';
    await open(
      `${SMALL}${FAR}<img src="green.jpg" width="90" loading="eager">${FAR}<img src="red.jpg"><script>${script}</script>`,
    );
    assert.deepEqual([await result(), new Set(fetched(t.site)).size], [2, 2]);
  });
});

describe('a read of a small picture’s pixels', () => {
  it('has the original’s geometry at once, in every way, and is sharp later', async () => {
    const seen = await sameInBoth(SMALL, async () => {
      const [img] = document.images;
      await img.decode();
      const isRed = ([red, green, blue]) => red > 180 && green < 60 && blue < 60;
      const facts = [];
      for (const canvas of [new OffscreenCanvas(9, 9), document.createElement('canvas')]) {
        const context = canvas.getContext('2d');
        context.drawImage(img, 300, 200, 50, 50, 0, 0, 4, 4);
        context.fillStyle = context.createPattern(img, 'no-repeat');
        context.translate(-310, -210);
        context.fillRect(315, 215, 4, 4);
        facts.push(...[2, 7].map((at) => isRed(context.getImageData(at, at, 1, 1).data)));
      }
      const bitmap = createImageBitmap(img);
      const gl = document.createElement('canvas').getContext('webgl');
      if (gl) {
        const [texture, pixel] = [gl.createTexture(), new Uint8Array(4)];
        gl.bindTexture(gl.TEXTURE_2D, texture);
        gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, img);
        gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
        gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0);
        gl.readPixels(320, 213, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, pixel);
        facts.push(isRed(pixel));
      }
      return [(await bitmap).width, facts.every(Boolean)];
    });
    assert.deepEqual(seen, [640, true]);
    await hasStepFor(640);
    assert.ok(isStepFor(fetched(t.site)[0], 100), `${fetched(t.site)}`);
  });
});

describe('another script’s wrappers', () => {
  const WRAP = `<script>{
    window.calls = [];
    for (const [owner, name, kind] of [[EventTarget, 'addEventListener', 'value'], [Element, 'setAttribute', 'value'], [HTMLImageElement, 'src', 'set'], [HTMLImageElement, 'srcset', 'set'], [HTMLElement, 'onload', 'set']]) {
      const original = Object.getOwnPropertyDescriptor(owner.prototype, name)[kind];
      Object.defineProperty(owner.prototype, name, { [kind](...args) { if (this?.id === 'mine' && !/^data-mri|^(sizes|srcset|loading)$/.test(args[0])) calls.push(name); return original.apply(this, args) } });
    }
  }</script>`;
  for (const [when, page] of Object.entries({ before: { head: WRAP, body: '' }, after: { head: '', body: WRAP } })) {
    it(`are called if they come ${when} ours`, async () => {
      await open(page.body + SMALL.replace('<img', '<img id="mine"'), { head: page.head });
      await hasStepFor(100);
      const calls = await t.tab.evaluate(() => {
        window.calls.length = 0;
        window.mine.addEventListener('click', () => {});
        window.mine.setAttribute('src', 'red.jpg');
        Object.assign(window.mine, { src: 'red.jpg', srcset: 'green.jpg', onload() {} });
        return [...window.calls];
      });
      assert.deepEqual(calls, ['addEventListener', 'setAttribute', 'src', 'srcset', 'onload']);
      await shows(['green']);
    });
  }
});

describe('a page after site', () => {
  it('fetches one file for a background that a script adds and then measures', async () => {
    await open(SMALL.replace('red', 'green') + '<div></div>' + SCRIPT);
    await until(() => t.site.log.some(({ path, status }) => path.endsWith('.json') && status));
    await hasStepFor(100);
    await inTask(t.tab, () => {
      const box = document.querySelector('div');
      box.innerHTML = '<p style="width:120px;height:80px;background:url(red.jpg) center/cover"></p>';
      window.result = box.offsetHeight;
    });
    await shows(['red'], 'p');
    assert.ok(
      fetched(t.site).every((width) => width < 200),
      `${fetched(t.site)}`,
    );
  });

  it('reports nothing under a CSP that allows only its own files', async () => {
    t.site.headers = { 'content-security-policy': "default-src 'self'" };
    const files = {
      'watch.js':
        'window.blocked = []; addEventListener("securitypolicyviolation", (event) => /^(script|img)/.test(event.effectiveDirective) && blocked.push(event.blockedURI))',
      'app.js': 'document.body.append(Object.assign(new Image(90), { src: "green.jpg" }))',
      'index.html': `<!doctype html><head><script src="watch.js"></script></head><body>${SMALL}<script src="app.js"></script>`,
    };
    await t.site.write({ ...PHOTOS, ...files });
    await adopt(t.site.root);
    await t.tab.goto(t.site.origin + '/');
    await hasStepFor(90, 1);
    assert.deepEqual(await t.tab.evaluate(() => window.blocked), []);
  });

  const MAKERS = {
    'inline backgrounds': (parent) =>
      (parent.innerHTML = '<p style="width:70px;height:50px;background:url(red.jpg) center/cover"></p>'.repeat(9)),
    'images in shadow roots': (parent) =>
      (parent.attachShadow({ mode: 'open' }).innerHTML = '<img src="red.jpg" width="90">'),
    'images far down': (parent) => (parent.innerHTML = '<p style="height:9000px"></p><img src="green.jpg" width="90">'),
    posters: (parent) => (parent.innerHTML = '<video poster="red.jpg"></video>'),
  };
  for (const [what, make] of Object.entries(MAKERS)) {
    it(`frees ${what} that it has let go`, chromiumOnly('garbage collection'), async () => {
      await open(SMALL + SCRIPT);
      await hasStepFor(100);
      await t.tab.evaluate(async (code) => {
        window.gone = [];
        for (let i = 0; i < 5; i++) {
          const parent = document.body.appendChild(document.createElement('div'));
          (0, eval)(code)(parent);
          window.gone.push(new WeakRef(parent));
          for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
          parent.remove();
        }
      }, `${make}`);
      const session = await t.tab.puppeteer.createCDPSession();
      await until(async () => {
        await session.send('HeapProfiler.collectGarbage');
        return t.tab.evaluate(() => window.gone.every((each) => !each.deref()));
      });
    });
  }
});
