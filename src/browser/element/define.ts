import { whenReady, type Soon } from '../../core/helpers/soon.js';
import { whenDeferred } from '../load/load-deferred.js';
import { pageDocument } from '../load/page/page-document.js';
import { startDelivery } from '../load/start-delivery.js';
import { loadAll } from './load-all.js';
import { PictureLoader } from './load/picture-loader.js';
import type { AttachLoader } from './loader.js';
import { MriImg } from './mri-img.js';

function register(attachLoader: AttachLoader): void {
  MriImg.attachLoader = attachLoader;
  if (!customElements.get('mri-img')) customElements.define('mri-img', MriImg);
}

/** `fallback` gives the loader for an old browser, or for the simulated DOM of a unit test. */
export function defineElement(fallback: () => Soon<AttachLoader>): void {
  if (!pageDocument) return;
  if (!(
    'adoptedStyleSheets' in document &&
    'attachInternals' in HTMLElement.prototype &&
    'getAnimations' in document
  )) {
    return void whenReady(fallback(), register);
  }
  if (!customElements.get('mri-img')) {
    startDelivery();
    addEventListener('beforeprint', () => void loadAll());
    void whenDeferred.then((code) => code.serveElements());
  }
  register((host, view) => new PictureLoader(host, view));
}
