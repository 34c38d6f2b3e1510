import { MriError } from '../../../core/mri-error.js';
import { folderOf } from '../../../core/protocol/names.js';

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

/** Registers a worker, unless the page has another. `fix` says what to do then. */
export async function registerAlone(
  container: ServiceWorkerContainer,
  url: string,
  fix: string,
  register = (script: string): Promise<ServiceWorkerRegistration | undefined> => container.register(script),
): Promise<ServiceWorkerRegistration | undefined> {
  // A registration for our scope would be replaced, and one for a wider scope shadowed.
  for (const existing of await Promise.all([container.getRegistration(), container.getRegistration(folderOf(url))])) {
    const script = (existing?.installing ?? existing?.waiting ?? existing?.active)?.scriptURL;
    if (script && withoutQuery(script) !== withoutQuery(url)) {
      throw new MriError('worker-conflict', `${script} is already registered, so ${url} is not. ${fix}`);
    }
  }
  return register(trusted(url)).catch((error: unknown) => {
    throw new MriError(
      'worker-unavailable',
      `${url} could not be registered (${error}). Images load, but not offline.`,
    );
  });
}
