import { FILES_FOLDER } from '../../../core/manifest/built-form.js';
import { dataFileName, iconName, type IconData, type IconSet } from '../../../core/manifest/icon-set.js';
import type { BuiltImage } from '../make/build-image.js';
import type { FileStore, Stored } from './file-store.js';

/** The drawing for an icon's base size. */
const drawingOf = ({ name, files, isInline, appearances }: BuiltImage): Stored | undefined =>
  isInline && !appearances && name.endsWith('.svg') ? files.find(({ format }) => format === 'svg') : undefined;

function mostCommon(texts: readonly string[]): string {
  const counts = new Map<string, number>();
  for (const text of texts) counts.set(text, (counts.get(text) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0] ?? '';
}

/**
 * Writes each group's drawings as one file, and each drawing as a file of its own in a folder beside that. A page finds either
 * from a name and the short list that this returns.
 */
export function writeIconGroups(prefix: string, parts: readonly BuiltImage[][], store: FileStore): IconSet {
  const drawings = new Map<BuiltImage, Required<IconData>>();
  for (const image of parts.flat()) {
    const file = drawingOf(image);
    const [, head, body] = (file && /^(.*?>)(.*)<\/svg>$/.exec(store.read(file).toString())) ?? [];
    if (head) drawings.set(image, [store.hashOf(file!), body!, head]);
  }
  const head = mostCommon([...drawings.values()].map((data) => data[2]));
  const isPlain = (image: BuiltImage): boolean => drawings.has(image) && image.files.length === 1;

  const groups = parts.map((part): [string, string] => {
    const dataOf = (image: BuiltImage): IconData => {
      const data = drawings.get(image)!;
      return data[2] === head ? [data[0], data[1]] : data;
    };
    const all = part.filter((image) => drawings.has(image)).map((image) => [iconName(image.name), dataOf(image)]);
    const hash = store.hashOf(store.put(Buffer.from(JSON.stringify(all)), { width: 0, height: 0, format: 'json' }));
    for (const image of part.filter(isPlain)) {
      const path = `${FILES_FOLDER}${hash}_files/${dataFileName(iconName(image.name))}`;
      if (store.output.write(path, JSON.stringify(dataOf(image)), 'quick')) store.written++;
    }
    return [part[0]!.name, hash];
  });

  const plain = new Set(
    parts
      .flat()
      .filter(isPlain)
      .map(({ name }) => iconName(name)),
  );
  const others = parts
    .flat()
    .map(({ name }) => iconName(name))
    .filter((name) => !plain.has(name));
  return { prefix, head, groups, measured: others.length > plain.size ? true : [...new Set(others)] };
}
