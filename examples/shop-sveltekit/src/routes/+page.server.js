import { card, hero } from '$lib/server/photos.js';
import { findProducts } from '$lib/server/shop.js';

export async function load() {
  const products = await findProducts();
  const cards = products.map(async ({ name, photo }) => ({ name, image: await card(photo, `A photo of ${name}`) }));
  return {
    offer: products[0] && (await hero(products[0].photo, 'This week’s offer')),
    cards: await Promise.all(cards),
  };
}
