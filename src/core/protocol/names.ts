/** Decodes what is validly percent-encoded and keeps the rest, so `100%.png` and `100%25.png` are one name. */
export const toName = (path: string): string =>
  path
    .replace(/(%[\da-f]{2})+/gi, (run) => {
      try {
        return decodeURIComponent(run);
      } catch {
        return run;
      }
    })
    .normalize();

/** Text that is no URL stays as it is. */
export function resolveUrl(text: string, base: string): string {
  try {
    return new URL(text, base).href;
  } catch {
    return text;
  }
}

/** Safari 16 lacks `URL.canParse`. */
export function canParse(text: string, base: string): boolean {
  try {
    return !!new URL(text, base);
  } catch {
    return false;
  }
}

export const addParameter = (url: string, parameter: string): string =>
  url.replace(/^[^#]*/, (start) => start + (start.includes('?') ? '&' : '?') + parameter);

export const folderOf = (url: string): string => new URL('.', url).href;

/** The name under which a manifest would list a URL. Undefined for a URL outside the manifest's folder. */
export function nameIn(folder: string, url: string): string | undefined {
  const path = url.split(/[?#]/, 1)[0]!;
  if (path.startsWith(folder)) return toName(path.slice(folder.length));
  // The folder may be spelled another way: `%7E` for `~`, or with decomposed accents.
  const [name, prefix] = [toName(path), toName(folder)];
  return name.startsWith(prefix) && !/%2f/i.test(path) ? name.slice(prefix.length) : undefined;
}

export const urlIn = (folder: string, name: string): string =>
  folder + name.split('/').map(encodeURIComponent).join('/');

/** The one way in which `imageHandler()` spells a name: as a browser does, with only what a path cannot hold escaped. */
export const toPath = (name: string): string =>
  encodeURI(name)
    .replace(/[#?]/g, encodeURIComponent)
    .replace(/%5[BD]/g, decodeURIComponent);

/**
 * Whether another origin's manifest names a file on ours. It could name any URL there, such as one that logs out, so the
 * file is fetched without the user's cookies. A manifest lists only logical URLs on its own origin.
 */
export const isNamedByStranger = (logicalUrl: string, fileUrl: string, ownOrigin: string): boolean =>
  fileUrl.startsWith(ownOrigin + '/') && !logicalUrl.startsWith(ownOrigin + '/');

/** Whether a URL names a view of an SVG. Bitmaps made from the SVG show all of it, so only the vector will do. */
export const namesView = (url: string): boolean => /^[^?#]*\.svg(\?[^#]*)?#./i.test(url);
