import { fork } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import sharp, { type Sharp } from 'sharp';
import type { DeepZoomFacts } from '../../../core/manifest/manifest.js';
import { roundSize, scaleSize } from '../../../core/helpers/size.js';
import { longSide } from '../group/member.js';
import { LARGEST_STEP } from '../read/large-master.js';
import type { SourceFile } from '../read/source-file.js';
import type { FileStore, Stored } from '../write/file-store.js';
import { tileFolderOf, weighPyramid } from '../write/pyramid-folder.js';
import { isFlatArt } from '../../encode/flat-art.js';
import { isOpaque, toPixels } from '../../encode/pixels.js';
import type { TileJob } from './tile-process.js';

export interface BuiltPyramid {
  readonly descriptor: Stored;
  readonly facts: DeepZoomFacts;
}

/** Deep Zoom's usual cut. The overlap is for viewers that draw each tile by itself. */
const CUT = { tileSize: 254, overlap: 1 };
const SAMPLE_SIDE = 1024;

const STREAMED = { autoOrient: true, limitInputPixels: false, failOn: 'error' } as const;

const stream = ({ location }: SourceFile): Sharp => sharp(location, STREAMED);

async function runTileProcess(job: TileJob): Promise<void> {
  const child = fork(new URL('tile-process.js', import.meta.url), [JSON.stringify(job)], { execArgv: [] });
  const ended = once(child, 'exit').then(([code, signal]) => [`the tiling stopped with ${signal ?? code}`]);
  const [failure] = await Promise.race([once(child, 'message'), ended]);
  if (child.connected) child.disconnect();
  if (failure) throw new Error(failure as string);
}

/** The master at the size of its ladder's top, as a source of its own. */
export async function reduced(master: SourceFile): Promise<SourceFile> {
  const size = roundSize(scaleSize(master, LARGEST_STEP / longSide(master)));
  const bytes = await stream(master)
    .resize({ ...size, fit: 'fill' })
    .png({ compressionLevel: 0 })
    .toBuffer();
  return { ...master, ...size, isWebReady: false, hasProfile: false, hasGainMap: false, read: () => bytes };
}

/** As for a ladder: flat art without loss, and transparency kept. `top` is the reduced master. */
async function formatFor(master: SourceFile, top: SourceFile, quality: number): Promise<string> {
  const whole = await toPixels(sharp(top.read()));
  const lossy = isOpaque(whole) ? 'jpeg' : 'webp';
  if (['jpeg', 'avif'].includes(master.format) && lossy === 'jpeg') return lossy;
  const [width, height] = [Math.min(SAMPLE_SIDE, master.width), Math.min(SAMPLE_SIDE, master.height)];
  const middle = { left: (master.width - width) >> 1, top: (master.height - height) >> 1, width, height };
  if ((await isFlatArt(whole, quality)) && (await isFlatArt(await toPixels(stream(master).extract(middle)), quality))) {
    return 'png';
  }
  return lossy;
}

/** It names all that the tiles depend on, so that its hash names them too. */
export async function describePyramid(
  master: SourceFile,
  top: SourceFile,
  quality: number,
  store: FileStore,
): Promise<Stored> {
  const format = await formatFor(master, top, quality);
  const text = `<?xml version="1.0" encoding="UTF-8"?>
<Image xmlns="http://schemas.microsoft.com/deepzoom/2008" Format="${format}" Overlap="${CUT.overlap}" TileSize="${CUT.tileSize}">
  <Size Width="${master.width}" Height="${master.height}"/>
  <!-- From ${master.digest} at quality ${quality} -->
</Image>
`;
  return store.put(Buffer.from(text), { width: 0, height: 0, format: 'dzi' });
}

/** Cuts the tiles, unless all are there. */
export async function cutTiles(
  master: SourceFile,
  descriptor: Stored,
  quality: number,
  store: FileStore,
): Promise<BuiltPyramid> {
  const format = /Format="(\w+)"/.exec(store.read(descriptor).toString())![1] as 'jpeg' | 'png' | 'webp';
  const facts = { width: master.width, height: master.height, ...CUT, format };
  const path = tileFolderOf(store.pathOf(descriptor));
  const weigh = (): number | undefined => weighPyramid(store.output.locate(path), facts);
  const known = weigh();
  if (known === undefined) {
    await store.output.makeFolder(path, async (draft) => {
      const tiles = { layout: 'dz', size: CUT.tileSize, overlap: CUT.overlap } as const;
      await runTileProcess({
        from: master.location!,
        input: STREAMED,
        format,
        quality,
        tiles,
        to: join(draft, 'all.dz'),
      });
      // That file lists the master's metadata, with its camera and place.
      rmSync(join(draft, 'all_files/vips-properties.xml'), { force: true });
      return join(draft, 'all_files');
    });
    store.written++;
  }
  return { descriptor, facts: { ...facts, bytes: known ?? weigh() } };
}
