// Makes the real IndexedDB of a site's worker fail on demand, as Safari's does when it drops a connection.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** Runs in the worker, before its own code. */
function installFaults(atStart) {
  let fault = atStart;
  self.addEventListener('message', ({ data, ports }) => {
    if (!data?.storageFault) return;
    ports[0].postMessage(fault?.times ?? 0);
    fault = data.storageFault;
  });
  const calls = [
    [IDBFactory, ['open']],
    [IDBDatabase, ['transaction']],
    [IDBObjectStore, ['get', 'getAll', 'put', 'delete', 'clear']],
  ];
  for (const [{ prototype }, methods] of calls) {
    for (const method of methods) {
      const original = prototype[method];
      prototype[method] = function (...args) {
        if (fault?.times > 0 && (fault.method ?? method) === method) {
          fault.times--;
          throw new DOMException('Connection to Indexed Database server lost.', fault.name);
        }
        return original.apply(this, args);
      };
    }
  }
}

/** `atStart` is a fault that each new worker begins with. */
export function allowStorageFaults(site, atStart) {
  const script = readFileSync(join(site.root, 'mri-sw.js'), 'utf8');
  return site.write({ 'mri-sw.js': `(${installFaults})(${JSON.stringify(atStart)});\n${script}` });
}

/** The next `times` calls, of `method` if one is given, throw an error of this `name`. Resolves to what was left of the last fault. */
export const failStorage = (tab, fault) =>
  tab.evaluate(async (storageFault) => {
    const { port1, port2 } = new MessageChannel();
    (await navigator.serviceWorker.ready).active.postMessage({ storageFault }, [port2]);
    return new Promise((resolve) => (port1.onmessage = ({ data }) => resolve(data)));
  }, fault);

export const mendStorage = (tab) => failStorage(tab, { times: 0 });
