import type { Manifest } from '../../../core/manifest/manifest.js';
import { readWritten } from '../../../core/manifest/written-form.js';
import { page } from '../page/page.js';
import { warn } from '../page/warn.js';
import { greetController } from '../worker/greet.js';

export { decodeJson } from '../../../core/manifest/decode-json.js';

const MAX_WARNINGS = 20;

/** Reads a hand-written manifest, loading the CDN providers only if it names one. */
export async function read(json: unknown, url: string): Promise<Manifest> {
  let namesProvider = false;
  let manifest = readWritten(json, url, () => {
    namesProvider = true;
    return undefined;
  });
  // If the providers' code cannot load, their entries are left out and the others stay in use.
  const providers = namesProvider ? await import('../../../core/manifest/provider-template.js').catch(warn) : undefined;
  if (providers) {
    // A worker cannot load code on demand, so the page gives it the templates instead.
    const templates: Record<string, string> = {};
    manifest = readWritten(json, url, (provider, source, site) => {
      const template = providers.providerTemplate(provider, source, site);
      if (template) templates[`${provider} ${source}`] = template;
      return template;
    });
    page.templates[url] = templates;
    await greetController();
  }
  manifest.problems.slice(0, MAX_WARNINGS).forEach(warn);
  return manifest;
}
