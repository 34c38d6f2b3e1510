import { parseManifest } from '../src/core/manifest/parse-manifest.js';
import { readPacked } from '../src/browser/net/pack-reader.js';
import { TileServer } from './images/tile-server.js';

/** The code for what only some sites have. Where a worker lacks it, the page fetches those files by itself. */
export const ALL_READERS = { parseManifest, readPacked, TileServer };
