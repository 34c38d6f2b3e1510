import { resolveUrl } from '../../../core/protocol/names.js';
import { absolute, pageDocument, withoutLogin } from './page-document.js';
import { page, pageWide } from './page.js';

const SELECTOR = 'link[rel~=mri-manifest][href],link[rel~=mri-worker][href],script[data-mri-manifest]';

const all = <T extends HTMLElement>(selector: string): T[] => [...(pageDocument?.querySelectorAll<T>(selector) ?? [])];

type Meanings = WeakMap<Element, { readonly text: string; readonly url: string }>;

function resolve(element: HTMLElement, meanings: Meanings, baseUrl: string): string {
  const text = element.dataset.mriManifest ?? element.getAttribute('href')!;
  if (meanings.get(element)?.text !== text) {
    meanings.set(element, { text, url: resolveUrl(text, withoutLogin(baseUrl)) });
  }
  return meanings.get(element)!.url;
}

/** A router may have changed the page's URL before this script runs. A `<base>` keeps its meaning by itself. */
function meaningsAtLoad(): Meanings {
  const meanings: Meanings = new WeakMap();
  const loadedFrom = performance.getEntriesByType('navigation')[0]?.name;
  const usesLoadedUrl = loadedFrom?.startsWith('http') && document.baseURI === document.URL;
  for (const element of all(SELECTOR)) resolve(element, meanings, usesLoadedUrl ? loadedFrom! : document.baseURI);
  return meanings;
}

/** The URL that a link or an inline manifest named when it came into the page, wherever `pushState` has gone since. */
export const urlOfLink = (element: HTMLElement): string =>
  resolve(element, pageWide('linkMeanings', meaningsAtLoad), element.baseURI);

export const inlineManifests = (): HTMLScriptElement[] => all('script[data-mri-manifest]');

export const workerUrl = (): string | undefined =>
  page.settings.worker ?? all('link[rel~=mri-worker][href]').map(urlOfLink)[0];

let found: string[] | undefined;

/** The page's manifests. The document is searched once for all the elements that ask together. */
export function manifestUrls(): string[] {
  if (!found) {
    queueMicrotask(() => (found = undefined));
    found = [...all('link[rel~=mri-manifest][href]'), ...inlineManifests()].map(urlOfLink);
  }
  return [...new Set([...found, ...(page.settings.manifests ?? []).map(absolute)])];
}
