import { Workbox } from 'workbox-window';
import { MriError } from '../../core/mri-error.js';
import { folderOf } from '../../core/protocol/names.js';
import { workerUrl } from '../page/links.js';
import { absolute } from '../page/page-document.js';
import { warn } from '../page/warn.js';
import { workers } from './ask-worker.js';
import { workerLink } from './worker-link.js';

interface TrustedTypes {
  createPolicy(name: string, rules: { createScriptURL(url: string): string }): { createScriptURL(url: string): string };
}

function trusted(url: string): string {
  const { trustedTypes } = globalThis as { trustedTypes?: TrustedTypes };
  try {
    return trustedTypes?.createPolicy('mri-img', { createScriptURL: () => url }).createScriptURL(url) ?? url;
  } catch {
    // The page's list of policies lacks ours. Its default policy, if it has one, may still accept the URL.
    return url;
  }
}

const withoutQuery = (url: string): string => url.split('?')[0]!;

async function register(
  container: ServiceWorkerContainer,
  url: string,
): Promise<ServiceWorkerRegistration | undefined> {
  // A registration for our scope would be replaced, and one for a wider scope shadowed.
  for (const existing of await Promise.all([container.getRegistration(), container.getRegistration(folderOf(url))])) {
    const script = (existing?.installing ?? existing?.waiting ?? existing?.active)?.scriptURL;
    if (script && withoutQuery(script) !== withoutQuery(url)) {
      throw new MriError(
        'worker-conflict',
        `${script} is already registered, so ${url} is not. Call registerImageRoute() in it, and remove the mri-worker link.`,
      );
    }
  }
  return new Workbox(trusted(url)).register({ immediate: true }).catch((error: unknown) => {
    throw new MriError(
      'worker-unavailable',
      `${url} could not be registered (${error}). Images load, but not offline.`,
    );
  });
}

/** Registers the page's worker, once. Resolves to undefined where there is none, or it cannot be used. */
export function registerWorker(): Promise<ServiceWorkerRegistration | undefined> {
  const url = workerUrl();
  const container = workers;
  if (!url || !container) return Promise.resolve(undefined);
  return workerLink.register(() => register(container, absolute(url)).catch(warn));
}
