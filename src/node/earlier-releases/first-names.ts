import type { SourceFile } from '../build/read/source-file.js';
import type { Member } from '../build/group/member.js';
import type { Scheme } from '../build/group/schemes.js';
import { claimOf, tokensOf, without } from '../build/group/tokens.js';

const LARGEST_ICON_FOLDER = 1024;

/** One file of a folder's number, in it or in a folder beside it, was enough. */
function sizeFolderTest(files: readonly SourceFile[]): (folder: string) => boolean {
  const proven = new Set<string>();
  for (const { path, width, height } of files) {
    for (const { 1: number, index } of path.matchAll(/(?<=^|\/)(\d+)(?=\/)/g)) {
      if (+number! === width || +number! === height) {
        proven.add(path.slice(0, index + number!.length)).add(path.slice(0, index));
      }
    }
  }
  return (folder) => {
    const at = folder.lastIndexOf('/') + 1;
    return proven.has(folder) || (proven.has(folder.slice(0, at)) && +folder.slice(at) <= LARGEST_ICON_FOLDER);
  };
}

/** The names that release 0.1.0 gave. One that is in a user's manifest stays there, since their pages may use it. */
export function firstNames(files: readonly SourceFile[], schemes: readonly Scheme[]): Member[] {
  const isSizeFolder = sizeFolderTest(files);
  return files.map((file) => {
    const { path } = file;
    const tokens = tokensOf(path, schemes).filter(
      ({ start, end }) => !/^\d+\/$/.test(path.slice(start, end)) || isSizeFolder(path.slice(0, end - 1)),
    );
    const isDoubtful = tokens.some(({ scheme }) => scheme.proof);
    return { ...claimOf(tokens), name: without(path, tokens), file, isDoubtful };
  });
}
