export type { ColorScheme } from './appearance-sources.js';
export type { Attributes } from './html.js';
export type { ImageAttributes } from './image-tags.js';
export type { RenderOptions } from './render-options.js';
export { openManifest, type IconOptions, type OpenOptions, type ServerImages } from './server-images.js';
export type { RewriteResult } from '../rewrite/html/rewrite-pages.js';
export { rewriteSite, type RewriteOptions } from './rewrite-site.js';
export type { AdoptOptions, AdoptResult, PhoneBytes } from '../rewrite/site/options.js';
export { adoptSite } from './adopt-site.js';
