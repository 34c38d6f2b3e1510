import { notFound } from 'next/navigation';
import { findProducts } from '../../../lib/shop.js';
import { Hero } from '../../photos.jsx';

// Next.js marks a page that it renders for each request as private, and the worker does not keep those.
export const generateStaticParams = () => [];

export default async function Product({ params }) {
  const name = decodeURIComponent((await params).name);
  const product = (await findProducts()).find((each) => each.name === name) ?? notFound();
  return (
    <main>
      <h1>{name}</h1>
      <Hero photo={product.photo} alt={`A photo of ${name}`} />
    </main>
  );
}
