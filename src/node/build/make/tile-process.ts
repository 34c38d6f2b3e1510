// Cuts one pyramid, on several threads. sharp's number of threads is one setting for a whole process, and AVIF files differ
// with it, so this has a process of its own.
import { availableParallelism } from 'node:os';
import sharp, { type SharpOptions, type TileOptions } from 'sharp';

export interface TileJob {
  readonly from: string;
  readonly input: SharpOptions;
  readonly format: 'jpeg' | 'png' | 'webp';
  readonly quality: number;
  readonly tiles: TileOptions;
  readonly to: string;
}

/** Each holds a strip of the master, and more than this gain little. */
const MAX_THREADS = 3;

process.on('disconnect', () => process.kill(process.pid));
const { from, input, format, quality, tiles, to } = JSON.parse(process.argv[2]!) as TileJob;
sharp.concurrency(Math.min(MAX_THREADS, availableParallelism()));
sharp(from, input)
  .toFormat(format, format === 'png' ? {} : { quality })
  .tile(tiles)
  .toFile(to, (error) => process.send!(error?.message ?? ''));
