// Copies an origin's IndexedDB databases and caches to JSON, and back. The origin is written as a placeholder, since
// each test has a port of its own.
import { until } from './until.js';

const ORIGIN = 'https://site.test';

/** `isWanted` picks caches by name. */
export async function readStorage(tab, origin, isWanted) {
  const text = await tab.evaluate(async () => {
    const result = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const databases = [];
    for (const { name, version } of await indexedDB.databases()) {
      const database = await result(indexedDB.open(name));
      const [stores, indexes] = [{}, {}];
      for (const storeName of database.objectStoreNames) {
        const store = database.transaction(storeName).objectStore(storeName);
        const [keys, values] = await Promise.all([result(store.getAllKeys()), result(store.getAll())]);
        stores[storeName] = keys.map((key, i) => [key, values[i]]);
        indexes[storeName] = [...store.indexNames];
      }
      database.close();
      databases.push({ name, version, stores, indexes });
    }
    const allCaches = [];
    for (const name of await caches.keys()) {
      const cache = await caches.open(name);
      const entries = [];
      for (const request of await cache.keys()) {
        const response = await cache.match(request, { ignoreVary: true });
        const body = /^image/.test(response.headers.get('content-type')) ? response.bytes() : response.text();
        const [headers, keyHeaders] = [[...response.headers], [...request.headers]];
        entries.push({ url: request.url, keyHeaders, headers, body: await body });
      }
      allCaches.push({ name, entries });
    }
    return JSON.stringify({ databases, caches: allCaches, local: { ...localStorage } }, (_key, value) => {
      if (value instanceof Map) return { $map: [...value] };
      if (value instanceof Uint8Array) return { $bytes: btoa(String.fromCharCode(...value)) };
      return value === Infinity ? { $infinity: true } : value;
    });
  });
  const storage = JSON.parse(text.replaceAll(origin, ORIGIN));
  return { ...storage, caches: storage.caches.filter(({ name }) => isWanted(name)) };
}

export const writeStorage = (tab, origin, storage) =>
  tab.evaluate(
    async (text) => {
      const {
        databases,
        caches: allCaches,
        local,
      } = JSON.parse(text, (_key, value) => {
        if (value?.$map) return new Map(value.$map);
        if (value?.$bytes) return Uint8Array.from(atob(value.$bytes), (char) => char.charCodeAt(0));
        return value?.$infinity ? Infinity : value;
      });
      Object.assign(localStorage, local);
      for (const { name, version, stores, indexes } of databases) {
        const request = indexedDB.open(name, version);
        request.onupgradeneeded = () => {
          for (const [storeName, rows] of Object.entries(stores)) {
            const store = request.result.createObjectStore(storeName);
            for (const index of indexes?.[storeName] ?? []) store.createIndex(index, index);
            for (const [key, value] of rows) store.put(value, key);
          }
        };
        await new Promise((resolve) => (request.onsuccess = resolve));
        request.result.close();
      }
      for (const { name, entries } of allCaches) {
        const cache = await caches.open(name);
        for (const { url, keyHeaders, headers, body } of entries) {
          await cache.put(new Request(url, { headers: keyHeaders }), new Response(body, { headers }));
        }
      }
    },
    JSON.stringify(storage).replaceAll(ORIGIN, origin),
  );

/** The server has today's scripts and nothing else, so every page and image can only come from storage. */
export async function installOverStorage({ site, tab }, storage, worker) {
  await tab.goto(await site.page('', { head: '', name: 'blank.html' }));
  await writeStorage(tab, site.origin, storage);
  await tab.evaluate(async (url) => void (await navigator.serviceWorker.register(url)), worker);
  await until(() => tab.evaluate(() => navigator.serviceWorker.controller?.state === 'activated'));
  site.offline = true;
}
