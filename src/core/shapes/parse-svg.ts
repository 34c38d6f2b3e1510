/** An SVG element. The root is the `<svg>`. */
export interface Shape {
  readonly tag: string;
  readonly attributes: Map<string, string>;
  readonly children: Shape[];
}

export const SVG_NAMESPACE = 'http://www.w3.org/2000/svg';

const MAX_DEPTH = 16;

export const TAGS = /<(\/?)(\w+)((?:\s+[\w:-]+=(?:"[^"]*"|'[^']*'))*)\s*(\/?)>/g;
const ATTRIBUTES = /([\w:-]+)=(["'])([^]*?)\2/g;

/** The tags of an SVG file as a tree, unchecked. `DOMParser` would not run in Node, nor under Trusted Types. */
export function parseSvg(text: string): Shape | undefined {
  const top: Shape[] = [];
  const open: Shape[] = [];
  for (const [, closes, tag, written, isEmpty] of text.matchAll(TAGS)) {
    if (closes ? open.pop()?.tag !== tag : open.length > MAX_DEPTH) return undefined;
    if (closes) continue;
    const pairs = [...written!.matchAll(ATTRIBUTES)].map(([, name, , value]) => [name!, value!] as const);
    const shape = { tag: tag!, attributes: new Map(pairs), children: [] };
    (open.at(-1)?.children ?? top).push(shape);
    if (!isEmpty) open.push(shape);
  }
  return !open.length && !top[1] && top[0]?.tag === 'svg' ? top[0] : undefined;
}
