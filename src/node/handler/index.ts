export { imageHandler, type ImageHandler, type ImageHandlerOptions } from './image-handler.js';
