import { connected } from './connected.js';

/** Loads every `<mri-img>` on the page, lazy or not. Resolves when each is shown or has failed. */
export async function loadAll(): Promise<void> {
  await Promise.allSettled([...connected].map((element) => element.decode()));
}
