import { toName } from '../../../core/protocol/names.js';

/** The text in a `data:` URL of a whole SVG. Undefined for any other URL. */
export function svgInUrl(url: string): string | undefined {
  const [, isBase64, data] = /^data:image\/svg\+xml[^,]*?(;base64)?,([^#]*)$/.exec(url) ?? [];
  return data && (isBase64 ? atob(data) : toName(data));
}
