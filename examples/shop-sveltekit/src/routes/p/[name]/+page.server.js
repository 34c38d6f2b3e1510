import { error } from '@sveltejs/kit';
import { hero } from '$lib/server/photos.js';
import { findProducts } from '$lib/server/shop.js';

export async function load({ params: { name } }) {
  const product = (await findProducts()).find((each) => each.name === name) ?? error(404, 'There is no such product.');
  return { name, image: await hero(product.photo, `A photo of ${name}`) };
}
