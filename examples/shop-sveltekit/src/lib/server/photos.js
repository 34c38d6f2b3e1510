import { images } from './shop.js';

export const hero = (photo, alt) => images.attributes({ ...photo, alt, width: 1200, fetchpriority: 'high' });

export function card(photo, alt) {
  const square = { width: 280, height: 280, objectFit: 'cover', sizes: '(min-width: 800px) 280px, 44vw' };
  return images.attributes({ ...photo, ...square, alt, loading: 'lazy' });
}
