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
