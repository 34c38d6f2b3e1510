import { Workbox } from 'workbox-window/Workbox.js';
import { MriError } from '../../../core/mri-error.js';
import { folderOf } from '../../../core/protocol/names.js';
import { withoutLogin } from '../page/page-document.js';
import { warn } from '../page/warn.js';
import { registerAlone } from './register-alone.js';

export function registerReady(container: ServiceWorkerContainer, url: string): ReturnType<typeof registerAlone> {
  if (!withoutLogin(location.href).startsWith(folderOf(url))) {
    const fix = 'Serve it from the root of your site.';
    warn(new MriError('worker-unavailable', `${url} cannot control this page, which is outside its folder. ${fix}`));
  }
  return registerAlone(container, url, 'Call registerImageRoute() in it, and remove the mri-worker link.', (script) =>
    new Workbox(script).register({ immediate: true }),
  );
}
