import { absolute, pageDocument } from './page-document.js';
import { page } from './page.js';

export const inlineManifests = (): HTMLScriptElement[] => [
  ...(pageDocument?.querySelectorAll<HTMLScriptElement>('script[data-mri-manifest]') ?? []),
];

let found: string[] | undefined;

/** The page's manifests. The document is searched once for all the elements that ask together. */
export function manifestUrls(): string[] {
  if (!found) {
    queueMicrotask(() => (found = undefined));
    found = [
      ...[...(pageDocument?.querySelectorAll<HTMLLinkElement>('link[rel~=mri-manifest][href]') ?? [])].map(
        ({ href }) => href,
      ),
      ...inlineManifests().map(({ dataset }) => absolute(dataset.mriManifest!)),
    ];
  }
  return [...new Set([...found, ...(page.settings.manifests ?? []).map(absolute)])];
}
