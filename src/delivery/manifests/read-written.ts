import type { Manifest } from '../../core/manifest.js';
import { readWritten } from '../../core/written-form.js';
import { page } from '../page/page.js';
import { warn } from '../page/warn.js';
import { workerLink } from '../worker/worker-link.js';

const MAX_WARNINGS = 20;

/** Reads a hand-written manifest, loading the CDN providers only if it names one. */
export async function read(json: unknown, url: string): Promise<Manifest> {
  let namesProvider = false;
  let manifest = readWritten(json, url, () => {
    namesProvider = true;
    return undefined;
  });
  if (namesProvider) {
    const { providerTemplate } = await import('./provider-template.js');
    // A worker cannot load code on demand, so the page gives it the templates instead.
    const templates: Record<string, string> = (page.templates[url] = {});
    manifest = readWritten(json, url, (provider, source) => {
      const template = providerTemplate(provider, source);
      if (template) templates[`${provider} ${source}`] = template;
      return template;
    });
    await workerLink.greetController();
  }
  manifest.problems.slice(0, MAX_WARNINGS).forEach(warn);
  return manifest;
}
