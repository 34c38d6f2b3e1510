import { SaxesParser } from 'saxes';
import { toName } from '../../core/protocol/names.js';

const EMBEDDED = /(data:image\/[\w.+-]+;base64,)([^"')<]+)/g;

function withEmptyMetadata(text: string): string {
  if (!text.includes('metadata')) return text;
  const parser = new SaxesParser();
  const kept: string[] = [];
  let [from, depth] = [0, 0];
  // Whether the file is well-formed is judged where it is read.
  parser.on('error', () => undefined);
  parser.on('opentag', ({ name, isSelfClosing }) => {
    if (isSelfClosing || !/(^|:)metadata$/.test(name) || depth++) return;
    kept.push(text.slice(from, parser.position));
    from = text.length;
  });
  parser.on('closetag', ({ name, isSelfClosing }) => {
    if (!isSelfClosing && /(^|:)metadata$/.test(name) && !--depth) from = text.lastIndexOf('</', parser.position - 1);
  });
  parser.write(text).close();
  return kept.join('') + text.slice(from);
}

/** Empties `<metadata>`, and has `strip` see to the pictures that it embeds. Comments stay, since a licence may be one. */
export function stripSvg(bytes: Buffer, strip: (embedded: Buffer) => Buffer | undefined): Buffer {
  const text = withEmptyMetadata(bytes.toString()).replace(EMBEDDED, (url, start: string, base64: string) => {
    // Editors break the lines, and may write the breaks as character references.
    const embedded = Buffer.from(toName(base64.replace(/&#\w+;/g, '')), 'base64');
    const stripped = strip(embedded) ?? embedded;
    return stripped.equals(embedded) ? url : start + stripped.toString('base64');
  });
  return Buffer.from(text);
}
