/** What every browser that we run in accepts for an `<img>`. A host may choose a format by it. */
export const IMAGE_ACCEPT = 'image/webp,image/*,*/*;q=0.8';
