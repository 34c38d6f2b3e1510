import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Problems } from '../../build/problems.js';
import { statOf } from '../../build/write/output-folder.js';
import { memo } from '../../core/helpers/memo.js';
import { foldersOf } from '../folder/list-files.js';

const RESTRICTION =
  /^\s*(AuthType\s+(?!None)\S|Require\s+(?!all\s+granted)\S|Deny\s+from|RewriteRule\s.*[[,]\s*(F|forbidden)\s*[\],])/im;
/** Many upload folders only forbid scripts. */
const RULE_FOR_CODE = /<Files(?![^>]*(jpe?g|png|gif|webp|avif|!))[^>]*(php|cgi|\.ht)[^]*?<\/Files[^>]*>/gi;

/**
 * Returns a test for the files that Apache gives only to some visitors. Lighter copies of those would lie outside the
 * rule. A rule in the site's root covers the copies too.
 */
export function restrictionTest(root: string, problems: Problems): (path: string) => boolean {
  const known = new Map<string, { restricts: boolean }>();
  function read(rules: string): { restricts: boolean } {
    const text = statOf(join(root, rules))?.isFile() ? readFileSync(join(root, rules), 'latin1') : '';
    const restricts = RESTRICTION.test(text.replace(RULE_FOR_CODE, ''));
    const message = 'It restricts access, so the pictures below it are left alone. Lighter copies would be public.';
    if (restricts) problems.warn('bad-option', rules, message);
    return { restricts };
  }
  return (path) => foldersOf(path).some((folder) => memo(known, folder, () => read(`${folder}/.htaccess`)).restricts);
}
