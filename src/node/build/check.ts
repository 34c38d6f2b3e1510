import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { isBuiltFile, MANIFEST_FILE } from '../../core/manifest/built-form.js';
import { packOf } from '../../core/manifest/packs.js';
import { imageType } from '../../core/protocol/image-type.js';
import type { Pyramid, Variant } from '../../core/manifest/manifest.js';
import { memo } from '../../core/helpers/memo.js';
import { sameSize } from '../../core/helpers/size.js';
import { readSvg } from '../../core/shapes/read-svg.js';
import { writeChildren } from '../../core/shapes/write-shapes.js';
import { tileFolder } from '../../core/tiles/tile-urls.js';
import { digestOf } from '../store/digest.js';
import { Problems, type Problem } from './problems.js';
import { ORIGIN, readManifestFile } from './read-manifest-file.js';
import { isHeic } from './read/heic.js';
import { readContainer } from './read/containers.js';
import { probe } from './read/probe.js';
import type { Facts } from './read/quick-probe.js';
import { weighPyramid } from './write/pyramid-folder.js';

export interface CheckResult {
  readonly images: number;
  readonly variants: number;
  /** Variants on another host, which are not fetched. */
  readonly skipped: number;
  readonly errors: readonly Problem[];
  readonly warnings: readonly Problem[];
}

/** A hand-written manifest may list an ICO or a BMP, which browsers show as it is: an ICO at its largest size. */
async function probeServed(bytes: Buffer): Promise<Facts> {
  if (isHeic(bytes)) throw new Error('it is HEIC, which only Safari shows');
  const contents = await readContainer(bytes, Infinity);
  if (!contents?.entries.length) return probe(bytes);
  const all = await Promise.all(contents.entries.map((entry) => probe(entry.bytes)));
  return all.reduce((a, b) => (a.width >= b.width ? a : b));
}

/** As a table's pack holds them. */
function shapesOf(svg: Buffer): Buffer {
  const root = readSvg(svg.toString());
  return Buffer.from(root ? writeChildren(root) : '');
}

/** A URL from the site's root is looked for under each folder above the manifest. */
function pathOf(url: string, folder: string): string {
  const path = fileURLToPath('file://' + new URL(url).pathname);
  for (let root = folder; !existsSync(path) && root !== dirname(root); root = dirname(root)) {
    if (existsSync(join(root, path))) return join(root, path);
  }
  return path;
}

/** Verifies a built or hand-written manifest against the real files. `target` is the manifest, or its folder. */
export async function check(target: string): Promise<CheckResult> {
  const path = resolve(statSync(target, { throwIfNoEntry: false })?.isFile() ? target : join(target, MANIFEST_FILE));
  const folder = dirname(path);
  const url = ORIGIN + pathToFileURL(path).pathname;
  const parts = await readManifestFile(path, url).catch((error: Error) => {
    error.message = error.message.replace(url, path);
    throw error;
  });
  const problems = new Problems();
  const packs = new Map<string, Buffer>();
  const withFile = new Set<string>();
  const withoutFile = new Map<string, string>();
  const counts = { images: 0, variants: 0, skipped: 0 };

  async function checkVariant(name: string, variant: Variant, isBuilt: boolean): Promise<void> {
    const file = pathOf(variant.url, folder);
    const shown = relative(folder, file);
    if (!existsSync(file)) {
      return problems.error(
        'missing-file',
        shown,
        `"${name}" lists it, but it is not there. Add it, or correct the URL.`,
      );
    }
    const bytes = readFileSync(file);
    const facts = await probeServed(bytes).catch((error: unknown) => problems.caught(shown, error));
    if (!facts) return;
    const pack = packOf(variant);
    const packFile = pack && pathOf(pack.url, folder);
    const packed =
      packFile && memo(packs, packFile, () => (existsSync(packFile) ? readFileSync(packFile) : Buffer.alloc(0)));
    if (facts.format !== 'svg' && !imageType(bytes)) {
      problems.error(
        'source-unreadable',
        shown,
        'It is cut short, or in a format that browsers do not show. Replace it.',
      );
    } else if (variant.width < Infinity && facts.format !== 'svg' && !sameSize(facts, variant)) {
      problems.error(
        'size-mismatch',
        shown,
        `"${name}" lists it as ${variant.width}×${variant.height}, but it is ${facts.width}×${facts.height}. Correct the manifest.`,
      );
    } else if (isBuilt && !pack?.head && !digestOf(bytes).startsWith(basename(file).split('.')[0]!)) {
      problems.error('source-unreadable', shown, 'It has changed since the build. Delete it and build again.');
    } else if (
      packed &&
      !packed.subarray(pack.offset, pack.offset + variant.bytes!).equals(pack.head ? shapesOf(bytes) : bytes)
    ) {
      problems.error(
        'missing-file',
        relative(folder, packFile),
        `It does not hold "${name}". Delete it and build again.`,
      );
    }
  }

  function checkPyramid(name: string, { url: tilesUrl, facts }: Pyramid): void {
    const file = pathOf(tilesUrl, folder);
    const isWhole = facts
      ? weighPyramid(pathOf(tileFolder({ url: tilesUrl }), folder), facts) !== undefined
      : existsSync(file);
    if (!isWhole) {
      problems.error(
        'missing-file',
        relative(folder, file),
        `"${name}" lists it, but it or some of its tiles are not there. Build or copy it again.`,
      );
    }
  }

  for (const { manifest, json } of parts) {
    for (const problem of manifest.problems) {
      problems.error(problem.code, basename(path), problem.message.split(url + ': ')[1]!);
    }
    for (const name of manifest.names()) {
      const image = manifest.get(name)!;
      const variants = [image, ...Object.values(image.appearances ?? {})].flatMap((each) => each.variants);
      const local = variants.filter((variant) => variant.url.startsWith(ORIGIN + '/'));
      if (image.tiles?.url.startsWith(ORIGIN + '/')) checkPyramid(name, image.tiles);
      counts.images++;
      counts.variants += variants.length;
      counts.skipped += variants.length - local.length;
      for (const variant of local) await checkVariant(name, variant, 'rows' in (json as object));
      const hasFile = [name, name.normalize('NFD')].some((form) => existsSync(join(folder, form)));
      if (hasFile) for (const variant of local) withFile.add(variant.url);
      else if (local.length) withoutFile.set(name, local[0]!.url);
    }
  }
  for (const [name, variantUrl] of withoutFile) {
    // A build writes no file for an old name of a picture that has one.
    if (withFile.has(variantUrl) && isBuiltFile(variantUrl)) continue;
    problems.warn(
      'missing-file',
      name,
      'There is no file under this logical name, so crawlers get no picture. Add the base image.',
    );
  }
  return { ...counts, ...problems.sorted() };
}
