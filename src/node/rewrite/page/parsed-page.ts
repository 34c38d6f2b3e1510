import { html, parse, type DefaultTreeAdapterTypes as Tree } from 'parse5';

export type Tag = Tree.Element;

interface Span {
  readonly startOffset: number;
  readonly endOffset: number;
}

export const attribute = (tag: Tag, name: string): string | undefined =>
  tag.attrs.find((each) => each.name === name)?.value;

export const has = (tag: Tag, name: string): boolean => attribute(tag, name) !== undefined;

/** An attribute whose case and outer spaces do not count. */
export const keyword = (tag: Tag, name: string): string => attribute(tag, name)?.trim().toLowerCase() ?? '';

export const isLink = (tag: Tag, rel: string): boolean =>
  tag.tagName === 'link' && keyword(tag, 'rel').split(/\s+/).includes(rel);

export const textOf = (tag: Tag): string => tag.childNodes.map((node) => ('value' in node ? node.value : '')).join('');

/** The tag and all that it is inside. */
export function lineage(tag: Tag): Tag[] {
  const tags = [];
  for (let node: Tree.ParentNode | null = tag; node && 'tagName' in node; node = node.parentNode) tags.push(node);
  return tags;
}

/** A page as a browser with scripts reads it, and changes to its text that leave all the rest as it is. */
export class ParsedPage {
  /** The HTML elements and `<svg>`s in order, those that the parser implies too. A `<template>` or `<noscript>` has none inside. */
  readonly tags: Tag[] = [];
  /** The same for what is in declarative shadow roots. */
  readonly shadowTags: Tag[] = [];
  readonly comments: string[] = [];
  readonly hasDoctype: boolean;
  /** As it was read. */
  readonly text: string;
  readonly #edits: (Span & { readonly text: string })[] = [];

  constructor(text: string) {
    this.text = text;
    const waiting = parse(text, { sourceCodeLocationInfo: true }).childNodes.toReversed();
    this.hasDoctype = waiting.some(({ nodeName }) => nodeName === '#documentType');
    // The parser repeats a tag such as `<b>` that is left open, and an edit must reach its text only once.
    const starts = new Set<number | Tag>();
    const inShadow = new Set<Tree.Node>();
    for (let node = waiting.pop(); node; node = waiting.pop()) {
      if ('data' in node) this.comments.push(node.data);
      if (!('tagName' in node)) continue;
      const start = node.sourceCodeLocation?.startTag?.startOffset ?? node;
      const list = inShadow.has(node) ? this.shadowTags : this.tags;
      if ((node.namespaceURI === html.NS.HTML || node.tagName === 'svg') && !starts.has(start)) list.push(node);
      starts.add(start);
      const shadowRoot = 'content' in node && has(node, 'shadowrootmode') ? node.content : undefined;
      for (const child of (shadowRoot ?? node).childNodes.toReversed()) {
        waiting.push(child);
        if (shadowRoot || inShadow.has(node)) inShadow.add(child);
      }
    }
  }

  /** Where a tag can be added to the head, whether the page writes its head out or not. */
  get headEnd(): number {
    const head = this.tags.find(({ tagName }) => tagName === 'head')!;
    const lastInHead = head.childNodes.findLast((node) => 'tagName' in node);
    const written = head.sourceCodeLocation;
    const inHead =
      written?.endTag?.startOffset ?? lastInHead?.sourceCodeLocation?.endOffset ?? written?.startTag?.endOffset;
    const body = this.tags.find(({ tagName }) => tagName === 'body');
    const inBody = body && [body, ...body.childNodes, ...this.tags.slice(this.tags.indexOf(body))];
    return (
      inHead ?? inBody?.find((node) => node.sourceCodeLocation)?.sourceCodeLocation!.startOffset ?? this.text.length
    );
  }

  /** Attributes as they were written, each after a space, in a form that cannot end a `<noscript>`. */
  copyAttributes(tag: Tag, names: readonly string[]): string {
    const spans = names.flatMap((name) => tag.sourceCodeLocation?.attrs?.[name] ?? []);
    return spans
      .map((span) => ' ' + this.text.slice(span.startOffset, span.endOffset).replaceAll('<', '&lt;'))
      .join('');
  }

  /** An attribute's value as it was written, in a form that fits between double quotes. */
  writtenValue(tag: Tag, name: string): string {
    const { startOffset, endOffset } = tag.sourceCodeLocation!.attrs![name]!;
    const value = this.text.slice(startOffset + name.length, endOffset).replace(/^\s*=\s*/, '');
    return (/^["']/.test(value) ? value.slice(1, -1) : value).replaceAll('"', '&#34;');
  }

  replace({ startOffset, endOffset }: Span, text: string): void {
    this.#edits.push({ startOffset, endOffset, text });
  }

  insert(offset: number, text: string): void {
    this.replace({ startOffset: offset, endOffset: offset }, text);
  }

  remove(tag: Tag): void {
    this.replace(tag.sourceCodeLocation!, '');
  }

  /** It goes first, so that it cannot run into an unquoted value or a closing slash. */
  addAttribute(tag: Tag, text: string): void {
    this.insert(this.endOfName(tag), ' ' + text);
  }

  endOfName({ sourceCodeLocation }: Tag): number {
    const { startOffset, endOffset } = sourceCodeLocation!;
    return startOffset + this.text.slice(startOffset, endOffset).search(/[\s/>]/);
  }

  /** With the space before it. */
  removeAttribute(tag: Tag, name: string): void {
    const { startOffset, endOffset } = tag.sourceCodeLocation!.attrs![name]!;
    this.replace({ startOffset: startOffset - (this.text[startOffset - 1] === ' ' ? 1 : 0), endOffset }, '');
  }

  toString(): string {
    let [text, done] = ['', 0];
    for (const edit of this.#edits.toSorted((a, b) => a.startOffset - b.startOffset || a.endOffset - b.endOffset)) {
      text += this.text.slice(done, edit.startOffset) + edit.text;
      done = edit.endOffset;
    }
    return text + this.text.slice(done);
  }
}
