import Link from 'next/link';
import { findProducts } from '../lib/shop.js';
import { Card, Hero } from './photos.jsx';

export default async function Home() {
  const products = await findProducts();
  return (
    <main>
      <h1>A shop</h1>
      {products[0] && <Hero photo={products[0].photo} alt="This week’s offer" />}
      <ul>
        {products.map(({ name, photo }) => (
          <li key={name}>
            <Link href={`/p/${encodeURIComponent(name)}`} prefetch={false}>
              <Card photo={photo} alt={`A photo of ${name}`} />
              {name}
            </Link>
          </li>
        ))}
      </ul>
    </main>
  );
}
