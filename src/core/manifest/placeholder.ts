/** A hex colour, or a ThumbHash in base64. Nothing else of a manifest's may reach CSS. */
export const isPlaceholder = (value: unknown): value is string =>
  typeof value === 'string' && /^(#[\da-f]{3,8}|[\w+/=]{7,64})$/i.test(value);
