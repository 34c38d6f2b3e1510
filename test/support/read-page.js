import { plainImages } from './e2e.js';

export const PHONE_SCREEN = { width: 390, height: 844, scale: 3 };
export const DESKTOP_SCREEN = { width: 1280, height: 800, scale: 1 };

/** Scrolls to the end as a reader would, waiting for each screen's pictures, and then describes the page. */
export const readToEnd = (tab) =>
  tab.evaluate(async () => {
    const frame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    function isInView(img) {
      const { top, bottom, left, right } = img.getBoundingClientRect();
      return img.checkVisibility() && bottom > 0 && top < innerHeight && right > 0 && left < innerWidth;
    }
    await document.fonts.ready;
    // Some themes lay themselves out again on a timer, which this forestalls.
    dispatchEvent(new Event('resize'));
    for (let top = 0; top < document.documentElement.scrollHeight; top += innerHeight * 0.8) {
      scrollTo({ top, behavior: 'instant' });
      await frame();
      do await frame();
      while ([...document.images].some((img) => isInView(img) && !img.complete));
    }
    scrollTo({ top: 0, behavior: 'instant' });
    await frame();
    await Promise.allSettled(
      document.getAnimations().flatMap((each) => (each instanceof CSSTransition ? each.finished : [])),
    );
    const images = [...document.images].filter((img) => img.checkVisibility());
    // Page code is told of the original, so the file on screen is asked for through another window.
    const helper = document.head.appendChild(document.createElement('iframe'));
    const native = Object.getOwnPropertyDescriptors(helper.contentWindow.HTMLImageElement.prototype);
    const description = {
      height: document.documentElement.scrollHeight,
      images: images.map((img) => {
        const { x, y, width, height } = img.getBoundingClientRect();
        const { naturalWidth, naturalHeight } = img;
        const currentSrc = native.currentSrc.get.call(img);
        const isBroken = img.complete && !native.naturalWidth.get.call(img);
        const stepWidth = Number(/mri-site\/\w+\.(\d+)\./.exec(currentSrc)?.[1] ?? naturalWidth);
        const { paddingLeft, paddingRight } = getComputedStyle(img);
        const drawnWidth = Math.min(img.clientWidth, width) - parseFloat(paddingLeft) - parseFloat(paddingRight);
        const isSharp = stepWidth >= Math.min(drawnWidth * devicePixelRatio * 0.99, naturalWidth) - 1;
        return {
          src: img.getAttribute('src'),
          box: [x, y, width, height],
          naturalWidth,
          naturalHeight,
          isBroken,
          isSharp,
        };
      }),
    };
    helper.remove();
    return description;
  });

/** In what a page differs from the original, each as a line. Half a pixel is below what a screen shows. */
export function differences(original, page) {
  const lines = Math.abs(original.height - page.height) > 1 ? [`height ${page.height}, not ${original.height}`] : [];
  if (original.images.length !== page.images.length) return [...lines, 'another number of images'];
  original.images.forEach(({ box, ...facts }, i) => {
    const other = page.images[i];
    if (box.some((side, j) => Math.abs(side - other.box[j]) > 0.5))
      lines.push(`${facts.src}: box ${other.box}, not ${box}`);
    for (const [name, value] of Object.entries({ ...facts, isSharp: true })) {
      if (other[name] !== value) lines.push(`${facts.src}: ${name} is ${other[name]}`);
    }
  });
  return lines;
}

/** Whether a worker has the page, and every picture, script and sheet that came whole. */
export const isAllKept = async (tab) =>
  tab.evaluate(
    async (images) => {
      const files = performance
        .getEntriesByType('resource')
        .filter(
          ({ name, responseStatus }) => responseStatus === 200 && /\.(avif|webp|jpg|png|svg|css|js|woff2)$/.test(name),
        );
      // The worker keeps what a page uses, and not what it only prefetches.
      const prefetched = [...document.querySelectorAll('link[rel=prefetch]')].map(({ href }) => href);
      const urls = [location.href, ...files.map(({ name }) => name).filter((url) => !prefetched.includes(url))];
      const isKept = (url) => images.includes(url) || caches.match(url, { ignoreVary: true });
      return (await Promise.all(urls.map(isKept))).every(Boolean);
    },
    await plainImages(tab),
  );

/** Every element's box and computed style. The addresses of pictures are left out. */
export const computedStyles = (tab) =>
  tab.evaluate(() =>
    [...document.querySelectorAll('html, body, body *')].map((element) => {
      const { x, y, width, height } = element.getBoundingClientRect();
      const facts = { tag: element.localName, box: `${x} ${y} ${width} ${height}` };
      for (const pseudo of ['', '::before', '::after']) {
        const style = getComputedStyle(element, pseudo);
        if (pseudo && style.content === 'none') continue;
        for (const name of style) facts[pseudo + name] = style.getPropertyValue(name).replace(/url\(".*?"\)/g, 'url');
      }
      // Chromium may give an automatic margin as 0, and the box tells where the element is. A waiting picture has its box held.
      const isLeftOut = (name) =>
        /^margin/.test(name) ||
        (element.localName === 'img' && !element.complete && /^(contain|contain-intrinsic.*|aspect-ratio)$/.test(name));
      return Object.fromEntries(Object.entries(facts).filter(([name]) => !isLeftOut(name)));
    }),
  );

/** Lengths may differ by a pixel, since a file's height is a whole number. */
export function styleDifferences(original, page) {
  const NUMBER = /-?[\d.]+(?:e-?\d+)?/g;
  const isAlike = (a, b = '') =>
    a === b ||
    (/px|^[-\d. e]{7,}$/.test(a) &&
      a.replace(NUMBER, '') === b.replace(NUMBER, '') &&
      a.match(NUMBER).every((each, i) => Math.abs(each - b.match(NUMBER)[i]) <= 1));
  if (original.length !== page.length) return ['another number of elements'];
  return original.flatMap((facts, i) =>
    Object.keys(facts).flatMap((name) =>
      !(name in page[i]) || isAlike(facts[name], page[i][name])
        ? []
        : `${facts.tag} ${i}: ${name} is ${page[i][name]}, not ${facts[name]}`,
    ),
  );
}
