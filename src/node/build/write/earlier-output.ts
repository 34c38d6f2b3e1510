import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { FILES_FOLDER, isBuiltDocument, MANIFEST_FILE, type BuiltDocument } from '../../../core/manifest/built-form.js';

function readDocument(path: string): BuiltDocument | undefined {
  try {
    const json: unknown = JSON.parse(readFileSync(path, 'utf8'));
    return isBuiltDocument(json) ? json : undefined;
  } catch {
    // What cannot be read as a build's is not a build's.
    return undefined;
  }
}

/** The logical names of the build that a folder holds. Undefined if it holds none. */
export function namesBuiltIn(folder: string, onlyTables = false): string[] | undefined {
  const root = readDocument(join(folder, MANIFEST_FILE));
  if (!root) return undefined;
  const shards = (root.shards ?? []).flatMap(
    ([, hash]) => readDocument(join(folder, FILES_FOLDER, `${hash}.json`)) ?? [],
  );
  return [root, ...shards].flatMap(({ rows, tables = [] }) => [
    ...(onlyTables ? [] : rows).map(([name]) => name),
    ...tables.flatMap(({ names }) => names),
  ]);
}
