import { images } from '$lib/server/shop.js';

export const GET = ({ request }) => images.fetch(request);
