import { memo } from '../../core/helpers/memo.js';
import type { Problem } from './problems.js';

const MAX_EXAMPLES = 3;

function groupBy(problems: readonly Problem[], key: keyof Problem): Problem[][] {
  const groups = new Map<string, Problem[]>();
  for (const problem of problems) memo(groups, problem[key], () => []).push(problem);
  return [...groups.values()];
}

function filesOf(alike: readonly Problem[]): string {
  const examples = alike.slice(0, MAX_EXAMPLES).map(({ file }) => file);
  const more = alike.length - examples.length;
  return examples.join(', ') + (more ? ` and ${more.toLocaleString('en')} more` : '');
}

/** A few lines for each code: one for all the files with the same message, and a count of the rest. */
export function problemLines(problems: readonly Problem[]): string[] {
  return groupBy(problems, 'code').flatMap((ofCode) => {
    const { code } = ofCode[0]!;
    const kinds = groupBy(ofCode, 'message').sort((a, b) => b.length - a.length);
    const lines = kinds.slice(0, MAX_EXAMPLES).map((alike) => `[${code}] ${filesOf(alike)}: ${alike[0]!.message}`);
    const rest = kinds.slice(MAX_EXAMPLES).flat().length;
    return rest ? [...lines, `[${code}] ${rest.toLocaleString('en')} more like these. --json lists them all.`] : lines;
  });
}
