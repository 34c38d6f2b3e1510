import { dirname } from 'node:path';
import { MriError } from '../../../core/mri-error.js';
import { digestOf } from '../../store/digest.js';
import { count } from '../counts.js';
import { globTest } from '../glob-test.js';
import { readIconNames, targetOf, type IconNames } from '../icons/icon-names.js';
import { readIconify } from '../icons/iconify.js';
import { mapInParallel } from '../in-parallel.js';
import type { Settled } from '../options.js';
import type { Problems } from '../problems.js';
import { readLargeMaster } from './large-master.js';
import { listSources } from './list-sources.js';
import { probe } from './probe.js';
import { inBrowserColours, readSourceFile, type SourceFile } from './source-file.js';

interface Sources {
  /** The pictures in each file. */
  readonly read: SourceFile[][];
  readonly names: IconNames;
}

async function readEach(
  paths: readonly string[],
  problems: Problems,
  readOne: (path: string) => Promise<SourceFile[]>,
): Promise<SourceFile[][]> {
  const read = await mapInParallel(paths, (path) =>
    readOne(path).catch((error: unknown) => problems.caught(path, error)),
  );
  return read.map((pictures) => pictures ?? []);
}

export async function readFolder(source: string, out: string, options: Settled, problems: Problems): Promise<Sources> {
  const names = readIconNames(source);
  const paths = listSources(source, out, options.exclude, problems);
  if (!paths.length && !problems.errors.length) {
    throw new MriError(
      'bad-option',
      `${options.source} holds no PNG, JPEG, SVG or other picture that can be read. Name another folder${options.exclude.length ? ', or exclude less' : ''}.`,
    );
  }
  const read = await readEach(paths, problems, async (path) => {
    const master = await readLargeMaster(source, path, options);
    const pictures = master ? [master] : await readSourceFile(source, path, options.maxPixels, problems);
    const others = (pictures[0]?.pages ?? 1) - 1;
    if (others) {
      const fix = 'Unless they are only its smaller sizes, export each as a file of its own.';
      problems.leaveOut(
        'source-unsupported',
        path,
        `Only its first page is used, and ${count(others, 'page')} left out. ${fix}`,
      );
    }
    return Promise.all(pictures.map(inBrowserColours));
  });
  return { read, names };
}

/** Each icon of an Iconify set stands for an SVG file of its name. */
export async function readIconifySources(
  source: string,
  _out: string,
  options: Settled,
  problems: Problems,
): Promise<Sources> {
  const set = readIconify(source);
  const own = readIconNames(dirname(source));
  const isExcluded = globTest(options.exclude);
  const isKept = (name: string): boolean => !isExcluded(name + '.svg');
  const read = await readEach(
    set.names.filter(isKept).map((name) => name + '.svg'),
    problems,
    async (path) => {
      if (/(^|\/)\.|\\/.test(path)) throw new MriError('bad-option', "It could not be a file's name. Rename it.");
      const bytes = Buffer.from(set.svg(path.slice(0, -4)) ?? '');
      return [{ ...(await probe(bytes)), path, digest: digestOf(bytes), fileBytes: bytes.length, read: () => bytes }];
    },
  );
  const aliases = [...set.aliases].filter(([alias]) => isKept(targetOf(alias, { ...own, aliases: set.aliases })));
  return { read, names: { ...own, aliases: new Map([...aliases, ...own.aliases]) } };
}
