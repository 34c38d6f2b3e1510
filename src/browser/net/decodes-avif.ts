const ONE_PIXEL_AVIF =
  'AAAAHGZ0eXBhdmlmAAAAAG1pZjFhdmlmbWlhZgAAANZtZXRhAAAAAAAAACFoZGxyAAAAAAAAAABwaWN0AAAAAAAAAAAAAAAAAAAAACJpbG9jAAAAAERAAAEAAQAAAAAA+gABAAAAAAAAABwAAAAjaWluZgAAAAAAAQAAABVpbmZlAgAAAAABAABhdjAxAAAAAA5waXRtAAAAAAABAAAAVmlwcnAAAAA4aXBjbwAAAAxhdjFDgSACAAAAABRpc3BlAAAAAAAAAAEAAAABAAAAEHBpeGkAAAAAAwgICAAAABZpcG1hAAAAAAAAAAEAAQOBAgMAAAAkbWRhdBIACgc4AAaQENBpMg8f8mKE4AAWAACQNY48ftw=';

let avif: Promise<boolean> | undefined;

/** Page and worker run the same trial, so they agree. Every browser that runs the element decodes WebP. */
export const decodesAvif = (): Promise<boolean> =>
  (avif ??= createImageBitmap(new Blob([Uint8Array.from(atob(ONE_PIXEL_AVIF), (char) => char.charCodeAt(0))])).then(
    () => true,
    () => false,
  ));
