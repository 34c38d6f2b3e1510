// A named set as a server or a bundler reads it.
import { FILES_FOLDER } from '../../core/manifest/built-form.js';
import { decodeJson } from '../../core/manifest/decode-json.js';
import { iconName, isMeasured, splitIcon, svgOf, type IconData } from '../../core/manifest/icon-set.js';
import { unknownIcon } from '../../core/manifest/unknown-icon.js';
import type { Shape } from '../../core/shapes/parse-svg.js';
import { readShapes } from '../../core/shapes/read-shapes.js';
import { mapInParallel } from '../build/in-parallel.js';
import { beside, readFrom, type ManifestPart } from '../build/read-manifest-file.js';

export interface FoundIcon {
  /** The name of its file in the manifest. */
  readonly file: string;
  /** Its drawing for its base size, if that is SVG. */
  readonly shapes?: Shape;
  /** Whether that drawing is for every size and theme, so that a page needs nothing more. */
  readonly isWhole: boolean;
}

export interface IconSource {
  readonly prefix: string;
  /** `icon` may have any prefix, since a page chooses its own. Throws for a name that the set lacks. */
  find(icon: string): FoundIcon;
}

/** Undefined unless the manifest is that of a named set. */
export async function readIconSource(
  location: string,
  parts: readonly ManifestPart[],
): Promise<IconSource | undefined> {
  const set = parts[0]!.manifest.icons;
  if (!set) return undefined;
  const groups = await mapInParallel(set.groups, async ([, hash]) => {
    const file = beside(location, `${FILES_FOLDER}${hash}.json`);
    return decodeJson(await readFrom(file), file) as [string, IconData][];
  });
  const drawings = new Map(groups.flat());
  const files = new Map(parts.flatMap(({ manifest }) => manifest.names()).map((file) => [iconName(file), file]));
  return {
    prefix: set.prefix,
    find(icon) {
      const [, name] = splitIcon(icon);
      const [file, data] = [files.get(name), drawings.get(name)];
      if (!file) throw unknownIcon(icon, [...files.keys()]);
      const shapes = data && readShapes(svgOf(set, data));
      return { file, shapes, isWhole: !!shapes && !isMeasured(set, name) };
    },
  };
}
