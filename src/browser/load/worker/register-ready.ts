import { Workbox } from 'workbox-window/Workbox.js';
import { registerAlone } from './register-alone.js';

export const registerReady = (container: ServiceWorkerContainer, url: string): ReturnType<typeof registerAlone> =>
  registerAlone(container, url, 'Call registerImageRoute() in it, and remove the mri-worker link.', (script) =>
    new Workbox(script).register({ immediate: true }),
  );
