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
    return {
      height: document.documentElement.scrollHeight,
      images: images.map((img) => {
        const { x, y, width, height } = img.getBoundingClientRect();
        const { naturalWidth, naturalHeight, currentSrc } = img;
        const isBroken = img.complete && !Reflect.get(HTMLImageElement.prototype, 'naturalWidth', img);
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
export const isAllKept = (tab) =>
  tab.evaluate(async () => {
    const files = performance
      .getEntriesByType('resource')
      .filter(
        ({ name, responseStatus }) => responseStatus === 200 && /\.(avif|webp|jpg|png|svg|css|js|woff2)$/.test(name),
      );
    const urls = [location.href, ...files.map(({ name }) => name)];
    return (await Promise.all(urls.map((url) => caches.match(url, { ignoreVary: true })))).every(Boolean);
  });
