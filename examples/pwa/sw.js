import { registerImageRoute } from 'mri-img/sw';
import { precacheAndRoute } from 'workbox-precaching';

registerImageRoute({ maxBytes: 20_000_000 });
precacheAndRoute(self.__WB_MANIFEST);

self.addEventListener('install', () => self.skipWaiting());
self.addEventListener('activate', (event) => event.waitUntil(self.clients.claim()));
