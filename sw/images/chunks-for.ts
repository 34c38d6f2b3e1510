import { memo } from '../../src/core/helpers/memo.js';
import type { Manifest, ManifestImage } from '../../src/core/manifest/manifest.js';
import { isBuiltFile } from '../../src/core/manifest/built-form.js';

/** By the name of a lazy module: whether a page needs it to show this image. A placeholder is not missed offline. */
const NEEDS: Record<string, (image: ManifestImage) => unknown> = {
  'appearance-source': ({ appearances }) => appearances,
  monochrome: ({ monochrome, inline }) => monochrome ?? inline,
  'read-written': ({ variants: [first], tiles }) => !isBuiltFile((first ?? tiles!).url),
  'tiled-source': ({ tiles }) => tiles,
};

const known = new WeakMap<Manifest, string[]>();

/** The modules that it takes to show a manifest's pictures, on any page. */
export const chunksFor = (manifest: Manifest): string[] =>
  memo(known, manifest, () => {
    const images = manifest.names().map((name) => manifest.get(name)!);
    const forIcons = manifest.icons ? ['icon-loader', 'look-up-icon'] : [];
    return [...forIcons, ...Object.keys(NEEDS).filter((name) => images.some(NEEDS[name]!))];
  });
