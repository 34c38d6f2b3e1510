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

export const folderOf = (url: string): string => new URL('.', url).href;

/** The name under which a manifest would list a URL. Undefined for a URL outside the manifest's folder. */
export function nameIn(folder: string, url: string): string | undefined {
  const path = url.split(/[?#]/, 1)[0]!;
  // Comparing decoded segments lets `%7E` match `~`, and keeps `%2F` from passing for a slash.
  const segments = path.split('/');
  const parents = folder.split('/').slice(0, -1);
  return parents.every((parent, i) => toName(parent) === toName(segments[i] ?? ''))
    ? toName(segments.slice(parents.length).join('/'))
    : undefined;
}

export const urlIn = (folder: string, name: string): string =>
  folder + name.split('/').map(encodeURIComponent).join('/');
