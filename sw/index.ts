export type { ImageRouteOptions } from './image-route.js';
export { registerImageRoute } from './register-image-route.js';
