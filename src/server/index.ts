export type { Attributes } from './html.js';
export { openManifest, type OpenOptions, type RenderOptions, type ServerImages } from './server-images.js';
