export type { Attributes } from '../markup/html.js';
export type { ImageAttributes } from '../markup/image-tags.js';
export { imageHandler, type ImageHandler } from './image-handler.js';
export type { ImageHandlerOptions } from './options.js';
export type { Preset } from './presets.js';
export type { Description, UploadMarkup, UploadOptions } from './upload-markup.js';
