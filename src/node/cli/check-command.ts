import { count } from '../build/counts.js';
import type { Command } from './command.js';
import { printProblems } from './report.js';

export const checkCommand: Command = {
  argument: '<dir>',
  summary: 'Verify a built or hand-written manifest against the real files',
  examples: [['site/img', 'Before a deploy: is every listed file there, whole, and of its listed size?']],
  flags: { json: { help: 'Print the result as one line of JSON' } },
  async run(target, { json }) {
    const result = await (await import('../build/index.js')).check(target);
    const { images, variants, skipped, errors } = result;
    if (json) console.log(JSON.stringify(result));
    else {
      printProblems(result);
      const remote = skipped ? ` (${skipped} on other hosts, not checked)` : '';
      console.log(
        `${count(images, 'image')}, ${count(variants, 'variant')}${remote}: ${count(errors.length, 'error')}.`,
      );
    }
    return errors.length ? 1 : 0;
  },
};
