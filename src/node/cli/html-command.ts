import { count } from '../build/counts.js';
import type { Command } from './command.js';
import { printProblems } from './report.js';

export const htmlCommand: Command = {
  argument: '<site root>',
  summary: "Rewrite a built site's pages, so that their first images start without the script",
  examples: [
    ['site', 'After your generator and "mri-img build"'],
    ['site --base /docs/', 'For a site that is served below /docs/'],
  ],
  flags: {
    base: { value: '<url>', help: 'Where the folder is served, such as /docs/ (default: /)' },
    json: { help: 'Print the result as one line of JSON' },
  },
  async run(root, { base, json }) {
    const { rewriteSite } = await import('../markup/index.js');
    const result = await rewriteSite(root, { base: base as string | undefined });
    const { pages, changed, images, first, errors } = result;
    if (json) {
      console.log(JSON.stringify(result));
    } else {
      printProblems(result);
      console.log(
        `${count(pages, 'page')}, ${changed} changed. ${count(images, 'image')}, of which ${first} start without the script.`,
      );
      if (!images && !errors.length) {
        console.log(
          'No manifest lists an image of these pages. Run "mri-img build" first, and see --base. For <img> tags, run "mri-img site".',
        );
      }
    }
    return errors.length ? 1 : 0;
  },
};
