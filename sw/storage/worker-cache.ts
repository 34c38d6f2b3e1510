import { databaseName, PROTOCOL_VERSION } from '../../src/core/protocol/protocol.js';
import { Database } from './database.js';
import { VariantCache } from './variant-cache.js';

declare const self: ServiceWorkerGlobalScope & Record<symbol, VariantCache | undefined>;

/** The worker's one store of pictures. It may have our route and import `mri-site-sw.js` too, each with a copy of this code. */
export const workerCache = (): VariantCache =>
  (self[Symbol.for('mri-img ' + PROTOCOL_VERSION)] ??= new VariantCache(
    new Database(databaseName(self.registration.scope)),
  ));
