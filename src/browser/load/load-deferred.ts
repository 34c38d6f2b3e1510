import { lazily } from './lazily.js';
import { loadsInView } from './page/loads-in-view.js';

type Deferred = typeof import('../deferred.js');

/** Set once it has loaded. */
export let deferred: Deferred | undefined;

let announce: (code: Deferred) => void;

/** For work that can wait until something else has had it loaded. */
export const whenDeferred = new Promise<Deferred>((resolve) => (announce = resolve));

/** For a caller that needs it now. */
export const loadDeferred = lazily(async () => {
  announce((deferred = await import('../deferred.js')));
  return deferred;
});

export const afterFirstImages = (): Promise<Deferred | undefined> => loadsInView().firstDone.then(loadDeferred);
