// A page for each library, as its manual has it. Each step is tried in the page until it returns something truthy.
import { setTimeout as delay } from 'node:timers/promises';

const NAMES = ['red', 'green', 'blue'];
const each = (write) => NAMES.map((name) => write(`${name}.jpg`)).join('');
const THUMBNAIL = '<img src="red.jpg" width="200" alt="Red">';
const LINKS = `<div id="gallery">${each((src) => `<a class="glightbox" href="${src}" data-pswp-width="900" data-pswp-height="600"><img src="${src}" width="100" alt=""></a>`)}</div>`;
const LAZY = (name) => each((src) => `<img class="${name}" data-src="${src}" width="150" height="100" alt="">`);

const loaded = () => document.images[0]?.naturalWidth && document.images[0].complete;
const allLoaded = () => [...document.images].every((img) => img.naturalWidth && img.complete);

const mediumZoom = (name, body) => ({
  body,
  script: `import zoom from '${name}'; window.zoom = zoom('img').on('opened', () => (window.state = 'open')).on('closed', () => (window.state = 'closed'))`,
  steps: [
    loaded,
    () => (window.zoom.open(), window.state === 'open'),
    () => (window.zoom.close(), window.state === 'closed'),
  ],
});

export const LIBRARIES = {
  'medium-zoom 1.1.0': mediumZoom('medium-zoom', THUMBNAIL),
  'medium-zoom 1.1.2': mediumZoom('medium-zoom-latest', THUMBNAIL),
  'medium-zoom 1.1.2 on a <picture>': mediumZoom(
    'medium-zoom-latest',
    `<picture><source srcset="green.jpg">${THUMBNAIL}</picture>`,
  ),
  'react-medium-image-zoom': {
    files: ['react-medium-image-zoom/dist/styles.css'],
    body: '<div id="root"></div>',
    script: `import { createRoot } from 'react-dom/client'; import Zoom from 'react-medium-image-zoom';
      createRoot(root).render(<Zoom><img src="red.jpg" width="200" alt="Red" /></Zoom>)`,
    steps: [
      () => document.querySelector('[data-rmiz-content=found]') && document.images[0].complete,
      () => (document.querySelector('dialog[open]') ? document.images[1].width > 400 : document.images[0].click()),
    ],
  },
  'React 18 hydrating the whole document': {
    head: '<style>p{height:99px;background:url(green.jpg) center}</style>',
    body: `<p></p>${THUMBNAIL}`,
    alias: { react: 'react-18', 'react-dom': 'react-dom-18' },
    script: `import { useEffect } from 'react'; import { hydrateRoot } from 'react-dom/client';
      function Page() {
        useEffect(() => void (window.isHydrated = true));
        return <html lang="en"><head><meta charSet="utf-8" /><title>Test</title><link rel="icon" href="data:," />
          <style dangerouslySetInnerHTML={{ __html: 'p{height:99px;background:url(green.jpg) center}' }} /></head>
          <body style={{ margin: 0 }}><p /><img src="red.jpg" width="200" alt="Red" /><script src="app.js" /></body></html>;
      }
      hydrateRoot(document, <Page />)`,
    steps: [() => window.isHydrated && document.images[0].complete],
  },
  'React 19 with lazy() in <Suspense>': {
    body: '<div id="root"></div>',
    script: `import { lazy, Suspense, useState } from 'react'; import { createRoot } from 'react-dom/client';
      const Photos = () => <><img src="red.jpg" width={300} /><p><img src="green.jpg" width={100} alt="Green" /></p></>;
      const Page = lazy(() => new Promise((resolve) => setTimeout(resolve, 20, { default: Photos })));
      function App() {
        const [isOpen, setOpen] = useState(false);
        return isOpen ? <Suspense fallback="Loading"><Page /></Suspense> : <button onClick={() => setOpen(true)}>Open</button>;
      }
      createRoot(root).render(<App />)`,
    steps: [() => (document.querySelector('button')?.click(), document.images[1]?.offsetHeight)],
  },
  'Angular with zone.js': {
    body: '<app-root></app-root>',
    script: `import 'zone.js'; import '@angular/compiler'; import { Component, provideZoneChangeDetection } from '@angular/core';
      import { bootstrapApplication } from '@angular/platform-browser';
      const template = '<img [src]="src" [width]="width" alt="" (load)="width = 300" (click)="src = next">';
      const App = Component({ selector: 'app-root', template })(class { src = 'red.jpg'; next = 'green.jpg'; width = 100 });
      bootstrapApplication(App, { providers: [provideZoneChangeDetection()] })`,
    // Angular renders again only after a listener that ran in its zone.
    steps: [
      () => document.images[0]?.width === 300,
      () => (document.images[0].click(), document.images[0].currentSrc.endsWith('green.jpg')),
    ],
  },
  'Masonry and imagesLoaded': {
    files: ['masonry-layout/dist/masonry.pkgd.min.js', 'imagesloaded/imagesloaded.pkgd.min.js'],
    body: `<div id="grid">${each((src) => `<div style="width:300px"><img src="${src}" style="width:100%"></div>`)}</div>`,
    script: 'imagesLoaded(grid, () => (window.masonry = new Masonry(grid, { columnWidth: 300 })))',
    fault: (path) => (/\.(avif|jpg)$/.test(path) ? delay(150) : undefined),
    steps: [() => !!window.masonry],
  },
  'Bootstrap’s carousel': {
    files: [
      '../../../node_modules/bootstrap/dist/css/bootstrap.min.css',
      '../../../node_modules/bootstrap/dist/js/bootstrap.min.js',
    ],
    body: `<div id="slides" class="carousel" style="width:400px"><div class="carousel-inner">${each((src) => `<div class="carousel-item ${src === 'red.jpg' ? 'active' : ''}"><img src="${src}" class="d-block w-100"></div>`)}</div></div>`,
    // The hidden slides must come before anything is clicked.
    steps: [allLoaded, () => (new window.bootstrap.Carousel('#slides').next(), true)],
  },
  Swiper: {
    files: ['swiper/swiper-bundle.min.css', 'swiper/swiper-bundle.min.js'],
    body: `<div class="swiper" style="width:400px;margin:0"><div class="swiper-wrapper">${each((src) => `<div class="swiper-slide"><img src="${src}" style="width:100%"></div>`)}</div></div>`,
    script: 'window.slides = new Swiper(".swiper", { autoHeight: true })',
    steps: [allLoaded, () => window.slides.slideNext()],
  },
  Splide: {
    files: ['@splidejs/splide/dist/css/splide-core.min.css', '@splidejs/splide/dist/js/splide.min.js'],
    body: `<div class="splide" style="width:400px"><div class="splide__track"><ul class="splide__list">${each((src) => `<li class="splide__slide"><img src="${src}" style="width:100%">`)}</ul></div></div>`,
    script: 'window.slides = new Splide(".splide", { type: "loop", arrows: false, pagination: false }).mount()',
    steps: [() => document.querySelector('.is-active img').complete, () => !!window.slides.go('<')],
  },
  PhotoSwipe: {
    files: ['photoswipe/dist/photoswipe.css'],
    body: LINKS,
    script: `import Lightbox from 'photoswipe/lightbox'; import pswpModule from 'photoswipe';
      new Lightbox({ gallery: '#gallery', children: 'a', pswpModule }).init()`,
    steps: [
      allLoaded,
      () =>
        window.pswp
          ? window.pswp.opener.isOpen && !window.pswp.currSlide.content.placeholder
          : document.images[0].click(),
      () => (window.pswp.next(), true),
    ],
  },
  GLightbox: {
    files: ['glightbox/dist/css/glightbox.min.css', 'glightbox/dist/js/glightbox.min.js'],
    body: LINKS,
    script: 'GLightbox({ openEffect: "none" })',
    steps: [
      allLoaded,
      () =>
        document.querySelector('.gcontainer')
          ? document.querySelector('.current img')?.complete
          : document.images[0].click(),
    ],
  },
  baguetteBox: {
    files: ['baguettebox.js/dist/baguetteBox.min.css', 'baguettebox.js/dist/baguetteBox.min.js'],
    body: LINKS,
    script: 'baguetteBox.run("#gallery")',
    steps: [
      allLoaded,
      () =>
        document.querySelector('.full-image')
          ? document.querySelector('.visible .full-image img')?.complete
          : document.images[0].click(),
    ],
  },
  'Viewer.js': {
    files: ['viewerjs/dist/viewer.min.css', 'viewerjs/dist/viewer.min.js'],
    body: THUMBNAIL,
    script: 'window.viewer = new Viewer(document.images[0], { viewed: () => (window.isViewed = true) })',
    steps: [loaded, () => (window.viewer.show(), window.isViewed)],
  },
  lazysizes: {
    files: ['lazysizes/lazysizes.min.js'],
    body: LAZY('lazyload'),
    steps: [() => document.querySelectorAll('.lazyloaded').length === 3],
  },
  'vanilla-lazyload': {
    files: ['vanilla-lazyload/dist/lazyload.min.js'],
    body: LAZY('lazy'),
    script: 'new LazyLoad()',
    steps: [() => document.querySelectorAll('.loaded').length === 3],
  },
  Lozad: { files: ['lozad/dist/lozad.min.js'], body: LAZY('lozad'), script: 'lozad().observe()', steps: [allLoaded] },
  html2canvas: {
    files: ['html2canvas/dist/html2canvas.min.js'],
    head: '<style>p{width:300px;height:200px;margin:0;background:url(green.jpg) center/cover}</style>',
    body: `<main><p></p>${THUMBNAIL}</main>`,
    steps: [
      loaded,
      async () => {
        const canvas = await window.html2canvas(document.querySelector('main'), { logging: false });
        const [background, image] = [
          [150, 100],
          [100, 266],
        ].map(([x, y]) => canvas.getContext('2d').getImageData(x, y, 1, 1).data);
        return background[1] > 150 && background[0] < 60 && image[0] > 180 && image[1] < 60;
      },
    ],
  },
};
