// A build whose photos are encoded only when a browser asks for them, so that a large folder can be shown at once.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { buildWith, type BuildResult } from '../build/build.js';
import { cacheFolder } from '../store/cache-folder.js';
import { digestOf } from '../store/digest.js';
import { buildSteps } from '../encode/build-steps.js';
import type { BuildOptions } from '../build/options.js';
import type { SourceFile } from '../build/read/source-file.js';
import { HASH_LENGTH, type Stored } from '../build/write/file-store.js';
import { FILES_FOLDER } from '../../core/manifest/built-form.js';
import { toName } from '../../core/protocol/names.js';
import { answerVariant } from './answer-variant.js';
import { storeIn } from './places.js';
import { tooBusy } from './refusal.js';
import { answerNode } from './respond.js';
import { sizesOf } from './sizes.js';
import { Variants, type Wanted } from './variants.js';

export interface DeferredBuild {
  readonly result: BuildResult;
  /** Answers for a file that the manifest names but the output folder lacks, and returns whether it is one. */
  serve(path: string, request: IncomingMessage, response: ServerResponse): boolean;
}

/** The manifest is a build's like any other, so sets, appearances and tiles are as they will be in production. */
export async function deferredBuild(options: BuildOptions): Promise<DeferredBuild> {
  const variants = new Variants(storeIn(cacheFolder(options.cache, [options.out])), options.quality, Infinity);
  const byHash = new Map<string, Wanted>();
  const byName = new Map<string, Wanted>();

  function defer(file: SourceFile, name: string): Stored[] {
    async function read(): Promise<Buffer> {
      const bytes = file.read();
      // The file has been edited, and the next build will name it anew.
      if (digestOf(bytes) !== file.digest) throw tooBusy();
      return bytes;
    }
    const upload = { facts: file, path: file.path, read };
    const formats = options.avif === false || file.frames > 1 ? (['webp'] as const) : (['avif', 'webp'] as const);
    const files = buildSteps(sizesOf(file)).flatMap((size) =>
      formats.map((accepted) => {
        const choice = variants.choice(file, { size, accepted });
        byHash.set(choice.key.slice(0, HASH_LENGTH), { ...choice, upload });
        return { ...size, digest: choice.key, format: accepted, bytes: 0 };
      }),
    );
    byName.set(name, { ...variants.choice(file, { size: sizesOf(file).at(-1), accepted: 'jpegOrPng' }), upload });
    return files;
  }

  return {
    result: await buildWith(options, defer),
    serve(path, request, response) {
      const isHashed = path.startsWith(FILES_FOLDER);
      const wanted = isHashed
        ? byHash.get(path.slice(FILES_FOLDER.length).slice(0, HASH_LENGTH))
        : byName.get(toName(path));
      const caching = { 'cache-control': isHashed ? 'public, max-age=31536000, immutable' : 'no-cache' };
      if (wanted) void answerNode((asked) => answerVariant(variants, wanted, asked, caching), path, request, response);
      return !!wanted;
    },
  };
}
