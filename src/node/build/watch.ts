import { once } from 'node:events';
import { resolve, sep } from 'node:path';
import { build, type BuildResult } from './build.js';
import type { BuildOptions } from './options.js';

/** Saving or copying files fires a burst of events. */
const QUIET_MS = 150;

export interface WatchListener {
  built(result: BuildResult): void;
  failed(error: unknown): void;
}

/** Builds now, and again after each change. Resolves, after the first build, to a function that stops it. */
export function watch(options: BuildOptions, listener: WatchListener): Promise<() => Promise<void>> {
  return watchWith(build, options, listener);
}

export async function watchWith(
  build: (options: BuildOptions) => Promise<BuildResult>,
  options: BuildOptions,
  { built, failed }: WatchListener,
): Promise<() => Promise<void>> {
  const [source, out] = [resolve(options.source), resolve(options.out)];
  const { watch: watchFolder } = await import('chokidar');
  const ignored = (path: string): boolean => out.startsWith(source + sep) && (path + sep).startsWith(out + sep);
  const watcher = watchFolder(source, { ignoreInitial: true, ignored });
  await once(watcher, 'ready');

  const first = build(options);
  let latest: Promise<unknown> = first.catch(() => undefined);
  let timer: NodeJS.Timeout | undefined;
  watcher.on('error', failed).on('all', () => {
    clearTimeout(timer);
    timer = setTimeout(() => (latest = latest.then(() => build(options)).then(built, failed)), QUIET_MS);
  });
  const stop = async (): Promise<void> => {
    clearTimeout(timer);
    await Promise.all([watcher.close(), latest]);
  };
  try {
    built(await first);
  } catch (error) {
    await stop();
    throw error;
  }
  return stop;
}
