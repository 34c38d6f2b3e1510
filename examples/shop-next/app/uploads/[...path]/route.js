import { images } from '../../../lib/shop.js';

export const GET = images.fetch;
