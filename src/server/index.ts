export type { Attributes } from './html.js';
export { openManifest, type RenderOptions, type ServerImages } from './server-images.js';
