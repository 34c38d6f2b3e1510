export { registerImageRoute, type ImageRouteOptions } from './register-image-route.js';
