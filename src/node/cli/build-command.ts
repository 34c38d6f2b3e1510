import type { BuildOptions, BuildResult } from '../build/index.js';
import { MriError } from '../../core/mri-error.js';
import type { Command, Flag, Values } from './command.js';
import { printBuild, progressPrinter } from './report.js';

export const PICTURE_FLAGS: Record<string, Flag> = {
  'no-avif': { help: 'Write no AVIF, which builds faster and weighs more' },
  quality: { value: '<1-100>', help: 'One JPEG and WebP quality for all (default: what each picture needs)' },
  'max-pixels': { value: '<count>', help: 'Refuse larger images (default: 100000000)' },
  cache: { value: '<dir>', help: 'Where encoded pictures are kept between runs' },
};

export const BUILD_FLAGS: Record<string, Flag> = {
  prefix: { value: '<name>', help: 'Build a set of named icons, for <mri-img icon="name:save">' },
  base: { value: '<px>', help: 'Among size folders, the size that is the base (default: the smallest)' },
  scheme: {
    value: '<pattern>',
    multiple: true,
    help: 'Your own variant names: --scheme=-{scale}x, _{size}px, dpi{percent}/, _retina=2',
  },
  'no-built-in-schemes': { help: 'Group files by --scheme alone' },
  exclude: { value: '<glob>', multiple: true, help: 'Leave files or folders out. Repeatable' },
  monochrome: { value: '<glob>', multiple: true, help: 'Paint these images in the text colour. Repeatable' },
  appearances: { help: 'Group dark and high-contrast files with their plain sibling' },
  tiles: { help: 'Give each master above 4096 px a pyramid of tiles, in place of its largest steps' },
  fill: { help: 'Add the scales that a set lacks, and rasterise SVG masters' },
  ...PICTURE_FLAGS,
  placeholder: { value: '<kind>', help: 'color (default), thumbhash or none' },
  'no-packs': { help: 'Write no packs of small variants' },
  'no-fallbacks': { help: 'Write no file under the logical names, for a host that limits the number of files' },
};

export function numberFlag(values: Values, name: string): number | undefined {
  const text = values[name] as string | undefined;
  if (text === undefined) return undefined;
  if (!/^\d+(px)?$/.test(text.trim())) {
    throw new MriError('bad-option', `--${name} is "${text}", but must be a whole number.`);
  }
  return parseInt(text);
}

export function pictureOptions(
  values: Values,
): Pick<BuildOptions, 'avif' | 'quality' | 'maxPixels' | 'cache' | 'onProgress'> {
  return {
    avif: !values['no-avif'],
    quality: numberFlag(values, 'quality'),
    maxPixels: numberFlag(values, 'max-pixels'),
    cache: values.cache as string | undefined,
    onProgress: values.json ? undefined : progressPrinter(),
  };
}

export const buildOptions = (source: string, out: string, values: Values): BuildOptions => ({
  source,
  out,
  prefix: values.prefix as string | undefined,
  catalogue: !!values.catalogue,
  base: numberFlag(values, 'base'),
  schemes: values.scheme as string[] | undefined,
  builtInSchemes: !values['no-built-in-schemes'],
  exclude: values.exclude as string[] | undefined,
  monochrome: values.monochrome as string[] | undefined,
  appearances: !!values.appearances,
  tiles: !!values.tiles,
  fill: !!values.fill,
  ...pictureOptions(values),
  placeholder: values.placeholder as BuildOptions['placeholder'],
  packs: !values['no-packs'],
  fallbacks: !values['no-fallbacks'],
});

export const buildCommand: Command = {
  argument: '<source>',
  summary: 'Write a manifest, hashed variants and a fallback file for each image in a folder',
  examples: [
    ['images --out site/img', 'Photos, icons and SVGs, to be served at /img/'],
    ['icons --out site/ui --prefix ui', 'A set of named icons, from a folder or an Iconify icons.json'],
  ],
  flags: {
    out: { value: '<dir>', help: 'Where to write (required)' },
    ...BUILD_FLAGS,
    catalogue: { help: 'With --prefix, also write index.html, a page to search the set' },
    watch: { help: 'Build again after each change' },
    json: { help: 'Print the result as one line of JSON' },
  },
  async run(source, values) {
    if (!values.out) throw new MriError('bad-option', `Say where to write: mri-img build ${source} --out site/img`);
    const { build, watch } = await import('../build/index.js');
    const options = buildOptions(source, values.out as string, values);
    const print = values.json ? (result: BuildResult): void => console.log(JSON.stringify(result)) : printBuild;
    if (values.watch) {
      await watch(options, { built: print, failed: (error) => console.error(`error ${(error as Error).message}`) });
      console.error(`Watching ${source}. Press Ctrl+C to stop.`);
      return 0;
    }
    const result = await build(options);
    print(result);
    return result.errors.length ? 1 : 0;
  },
};
