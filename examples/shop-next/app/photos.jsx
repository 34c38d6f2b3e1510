import { MriImage } from 'mri-img/react';
import { images } from '../lib/shop.js';

export async function Hero({ photo, alt }) {
  return <MriImage {...await images.attributes({ ...photo, alt, width: 1200, fetchpriority: 'high' })} />;
}

export async function Card({ photo, alt }) {
  const square = { width: 280, height: 280, objectFit: 'cover', sizes: '(min-width: 800px) 280px, 44vw' };
  return <MriImage {...await images.attributes({ ...photo, ...square, alt, loading: 'lazy' })} />;
}
