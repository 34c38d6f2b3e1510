import { readdir } from 'node:fs/promises';
import { imageHandler } from 'mri-img/handler';

const UPLOADS = process.env.UPLOADS ?? 'uploads';

export const images = imageHandler({ source: UPLOADS, base: '/uploads/', private: false });

/** It stands in for a database, in which a shop would store each photo's description when it is uploaded. */
export async function findProducts() {
  const files = await readdir(UPLOADS);
  const products = await Promise.allSettled(
    files.map(async (file) => ({
      name: file.replace(/\.\w+$/, ''),
      photo: await images.describe(`/uploads/${encodeURIComponent(file)}`),
    })),
  );
  return products.flatMap(({ value }) => value ?? []);
}
