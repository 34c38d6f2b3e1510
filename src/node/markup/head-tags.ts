import { openTag } from './html.js';

/** In the form that Vite takes. */
export interface HeadTag {
  readonly tag: 'link' | 'script';
  readonly attrs: Record<string, string>;
}

/** A set of named icons has a prefix. */
export const manifestLink = (href: string, prefix?: string): HeadTag => ({
  tag: 'link',
  attrs: { rel: 'mri-manifest', ...(prefix && { 'data-prefix': prefix }), href },
});

/** It lets the manifest travel beside the script. */
export const manifestPreload = (href: string): HeadTag => ({
  tag: 'link',
  attrs: { rel: 'preload', as: 'fetch', crossorigin: '', href },
});

export const workerLink = (href: string): HeadTag => ({ tag: 'link', attrs: { rel: 'mri-worker', href } });

export const moduleScript = (src: string): HeadTag => ({ tag: 'script', attrs: { type: 'module', src } });

/** What a page's head needs. */
export const headTags = (
  manifests: (string | { href: string; prefix?: string })[],
  worker?: string,
  script?: string,
): HeadTag[] => [
  ...manifests
    .map((each) => (typeof each === 'string' ? { href: each } : each))
    .flatMap(({ href, prefix }) => [manifestLink(href, prefix), manifestPreload(href)]),
  ...(worker ? [workerLink(worker)] : []),
  ...(script ? [moduleScript(script)] : []),
];

export const tagText = ({ tag, attrs }: HeadTag): string => openTag(tag, attrs) + (tag === 'script' ? '</script>' : '');
