import { asIcon } from '../../../core/shapes/ink.js';
import { readSvg } from '../../../core/shapes/read-svg.js';
import { writeSvg } from '../../../core/shapes/write-shapes.js';
import type { BuildContext } from '../make/build-context.js';
import { allFilesOf, type BuiltImage } from '../make/build-image.js';

const isVector = ({ format }: { format: string }): boolean => format === 'svg';

/**
 * Rewrites a named icon's vectors as the shapes that a page draws, so that its script need not. The file under the logical name
 * stays as it was saved.
 */
function asInline(image: BuiltImage, isMonochrome: boolean | undefined, context: BuildContext): BuiltImage {
  const { store } = context;
  const files = image.files.map((file) => {
    const root = isVector(file)
      ? asIcon(readSvg(store.read(file).toString()), isMonochrome ? 'main' : 'none')
      : undefined;
    return root ? { ...file, ...store.put(Buffer.from(writeSvg(root)), file) } : file;
  });
  const appearances =
    image.appearances &&
    new Map([...image.appearances].map(([name, other]) => [name, asInline(other, isMonochrome, context)]));
  return { ...image, files, appearances, isInline: true };
}

/** Prepares the vectors of a named set, and warns of any icon that cannot be drawn inline. */
export function withInlineIcons(images: readonly BuiltImage[], context: BuildContext): BuiltImage[] {
  const { options, store, problems } = context;
  return images.map((image) => {
    if (!options.prefix && !image.monochrome) return image;
    const texts = allFilesOf(image)
      .filter(isVector)
      .map((file) => store.read(file).toString());
    if (texts.every(readSvg)) {
      return options.prefix && texts.length ? asInline(image, image.monochrome, context) : image;
    }
    const monochrome = image.monochrome || texts.some((text) => /currentcolor/i.test(text));
    // Beside bitmaps, a vector only serves the largest sizes.
    if (!image.isAlias && image.files.every(isVector)) {
      problems.warn(
        'source-unsupported',
        image.name,
        `It is above 64 KB or has more than shapes, such as a <style>, text or a bitmap. So it is shown as ${monochrome ? 'a one-colour mask' : 'an image'}, which CSS cannot restyle. Export it with presentation attributes and outlined text.`,
      );
    }
    return { ...image, monochrome };
  });
}
