import { summaryOf } from '../rewrite/site/summary.js';
import { PICTURE_FLAGS, pictureOptions } from './build-command.js';
import type { Command } from './command.js';
import { printProblems } from './report.js';

export const siteCommand: Command = {
  argument: '<folder>',
  summary: "Make a built site's pictures lighter, and keep its <img> tags",
  examples: [
    ['dist', 'After your generator, in place'],
    ['dist --out lighter --report report.html', 'On a copy, with a page that shows the gain'],
    ['dist --offline', 'What a visitor has seen also works with no network'],
    ['dist --undo', 'Put the folder back as it was'],
  ],
  flags: {
    out: { value: '<dir>', help: 'Write a copy of the site there (default: change it in place)' },
    base: { value: '<url>', help: 'Where the folder is served, such as /docs/ (default: /)' },
    exclude: { value: '<glob>', multiple: true, help: 'Leave pages or pictures alone. Repeatable' },
    offline: { help: 'Add a worker, so that what a visitor has seen works with no network' },
    ...PICTURE_FLAGS,
    report: { value: '<file>', help: 'Write a page that shows what was gained' },
    'dry-run': { help: 'Say what a run would do, and write nothing' },
    undo: { help: 'Remove all that earlier runs did to the folder' },
    json: { help: 'Print the result as one line of JSON' },
  },
  async run(root, values) {
    const { adoptSite } = await import('../markup/index.js');
    const options = {
      out: values.out as string | undefined,
      base: values.base as string | undefined,
      exclude: values.exclude as string[] | undefined,
      offline: !!values.offline,
      report: values.report as string | undefined,
      undo: !!values.undo,
      dryRun: !!values['dry-run'],
      ...pictureOptions(values),
    };
    const result = await adoptSite(root, options);
    if (!values.json) printProblems(result);
    console.log(values.json ? JSON.stringify(result) : summaryOf(result, options));
    if (values.report && !values.json) console.log(`The report is in ${values.report as string}.`);
    return result.errors.length ? 1 : 0;
  },
};
