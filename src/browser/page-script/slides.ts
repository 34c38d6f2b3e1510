/** How many elements may lie between a slide and its picture. */
const MAX_DEPTH = 5;

function onlyImageIn(slide: Element): HTMLImageElement[] {
  const images = slide instanceof HTMLImageElement ? [slide] : slide.getElementsByTagName('img');
  return images[1] ? [] : [...images];
}

/** The pictures of the slides before and after this one's, where it is one of a row of like elements with a picture each. */
export function neighboursOf(img: HTMLImageElement): HTMLImageElement[] {
  let slide: Element = img;
  for (let depth = 0; depth < MAX_DEPTH && slide.parentElement && onlyImageIn(slide)[0]; depth++) {
    const { firstElementChild, lastElementChild } = slide.parentElement;
    const found = [slide.nextElementSibling ?? firstElementChild!, slide.previousElementSibling ?? lastElementChild!]
      .filter((other) => other !== slide && other.localName === slide.localName)
      .flatMap(onlyImageIn);
    if (found.length) return found;
    slide = slide.parentElement;
  }
  return [];
}

/** Safari has no idle callback. */
const whenIdle = (work: () => void): unknown => (window.requestIdleCallback ?? setTimeout)(work);

/**
 * Returns a function to be given each picture that has loaded. Once that one is in view and the page is idle, `load` gets
 * those of its neighbours that are hidden or in the same row, which a carousel may show at any moment.
 */
export function watchSlides(
  isPending: (img: HTMLImageElement) => boolean,
  load: (img: HTMLImageElement) => void,
): (img: HTMLImageElement) => void {
  function loadBeside(img: HTMLImageElement): void {
    if (document.readyState !== 'complete') return addEventListener('load', () => whenIdle(() => loadBeside(img)));
    const shown = img.getBoundingClientRect();
    for (const other of neighboursOf(img).filter(isPending)) {
      const { width, top, bottom } = other.getBoundingClientRect();
      if (!width || (top < shown.bottom && bottom > shown.top)) load(other);
    }
  }
  const observer = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) {
      if (!isIntersecting) continue;
      observer.unobserve(target);
      whenIdle(() => loadBeside(target as HTMLImageElement));
    }
  });
  // By then its neighbours have often loaded too.
  return (img) => whenIdle(() => neighboursOf(img).some(isPending) && observer.observe(img));
}
