import picomatch from 'picomatch';

/** As in `.gitignore`, a pattern with no slash matches at any depth, and a folder's takes all that is in it. */
export function globTest(patterns: readonly string[]): (path: string) => boolean {
  const globs = patterns.map((pattern) => {
    const glob = pattern.replace(/\/$/, '');
    return glob.includes('/') ? glob.replace(/^\.?\//, '') : `**/${glob}`;
  });
  return picomatch(
    globs.flatMap((glob) => [glob, `${glob}/**`]),
    { dot: true },
  );
}
