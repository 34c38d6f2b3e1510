// For an app with no hand-written manifest, packs or tiles.
import { parseBuiltManifest } from '../src/core/manifest/parse-manifest.js';
import { addRouteAlone } from './image-route.js';

addRouteAlone({ parseManifest: parseBuiltManifest });
