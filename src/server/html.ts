export type Attributes = Readonly<Record<string, string | number | undefined>>;

export const escapeHtml = (text: string): string => text.replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);

/** Each after a space. */
export const attributesText = (attributes: Attributes): string =>
  Object.entries(attributes)
    .map(([key, value]) => (value === undefined ? '' : ` ${key}="${escapeHtml(String(value))}"`))
    .join('');

export const openTag = (name: string, attributes: Attributes): string => `<${name}${attributesText(attributes)}>`;

/** JSON that cannot end its `<script>` element. */
export const scriptJson = (value: unknown): string => JSON.stringify(value).replaceAll('<', '\\u003c');

export const manifestLink = (href: string): string => openTag('link', { rel: 'mri-manifest', href });

/** It lets the manifest travel beside the script. */
export const manifestPreload = (href: string): string =>
  openTag('link', { rel: 'preload', as: 'fetch', crossorigin: '', href });

export const workerLink = (href: string): string => openTag('link', { rel: 'mri-worker', href });

export const moduleScript = (src: string): string => openTag('script', { type: 'module', src }) + '</script>';

/** What a page's head needs, one tag to a line. */
export const pageTags = (manifests: string[], worker?: string, script?: string): string[] => [
  ...manifests.flatMap((href) => [manifestLink(href), manifestPreload(href)]),
  ...(worker ? [workerLink(worker)] : []),
  ...(script ? [moduleScript(script)] : []),
];
