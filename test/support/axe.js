import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './files.js';

const AXE = readFileSync(join(ROOT, 'node_modules/axe-core/axe.min.js'), 'utf8');

/** The accessibility rules that a page breaks. The driver runs axe-core, so the page's policy has no say. */
export const violations = (tab) =>
  tab.evaluate(new Function(`${AXE}\nreturn axe.run().then(({ violations }) => violations.map(({ id }) => id));`));
