import { whenReady, type Soon } from '../../core/helpers/soon.js';
import { whenDeferred } from '../load/load-deferred.js';
import { pageDocument } from '../load/page/page-document.js';
import { startDelivery } from '../load/start-delivery.js';
import { loadAll } from './load-all.js';
import { PictureLoader } from './load/picture-loader.js';
import type { LoaderClass } from './loader.js';
import { defineTag } from './mri-img.js';
import { isFullBrowser, loaders } from './register.js';

const loadIcons = async (): Promise<unknown> => (loaders.icon ??= (await import('../icon/icon-loader.js')).IconLoader);

/** `fallback` gives the loader for an old browser, or for the simulated DOM of a unit test. */
export function defineElement(fallback: () => Soon<LoaderClass>): void {
  if (!pageDocument) return;
  if (!isFullBrowser()) {
    void whenReady(fallback(), (plain) => {
      loaders.icon = loaders.picture = plain;
      defineTag(loadIcons);
    });
    return;
  }
  if (!loaders.picture) {
    loaders.picture = PictureLoader;
    startDelivery();
    addEventListener('beforeprint', () => void loadAll());
    void whenDeferred.then((code) => code.serveElements());
  }
  defineTag(loadIcons);
}
