import { openTag } from './html.js';

/** In the form that Vite takes. */
export interface HeadTag {
  readonly tag: 'link' | 'script';
  readonly attrs: Record<string, string>;
}

export const manifestLink = (href: string): HeadTag => ({ tag: 'link', attrs: { rel: 'mri-manifest', href } });

/** It lets the manifest travel beside the script. */
export const manifestPreload = (href: string): HeadTag => ({
  tag: 'link',
  attrs: { rel: 'preload', as: 'fetch', crossorigin: '', href },
});

export const workerLink = (href: string): HeadTag => ({ tag: 'link', attrs: { rel: 'mri-worker', href } });

export const moduleScript = (src: string): HeadTag => ({ tag: 'script', attrs: { type: 'module', src } });

/** What a page's head needs. */
export const headTags = (manifests: string[], worker?: string, script?: string): HeadTag[] => [
  ...manifests.flatMap((href) => [manifestLink(href), manifestPreload(href)]),
  ...(worker ? [workerLink(worker)] : []),
  ...(script ? [moduleScript(script)] : []),
];

export const tagText = ({ tag, attrs }: HeadTag): string => openTag(tag, attrs) + (tag === 'script' ? '</script>' : '');
