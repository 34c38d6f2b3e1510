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
    img: { help: 'Also take over each <img> that a manifest lists' },
    base: { value: '<url>', help: 'Where the folder is served, such as /docs/ (default: /)' },
    json: { help: 'Print the result as one line of JSON' },
  },
  async run(root, { img, base, json }) {
    const { rewriteSite } = await import('../server/index.js');
    const result = await rewriteSite(root, { img: !!img, base: base as string | undefined });
    const { pages, changed, images, first, takenOver, errors } = result;
    if (json) {
      console.log(JSON.stringify(result));
    } else {
      printProblems(result);
      const renamed = img ? ` ${count(takenOver, '<img> tag')} taken over.` : '';
      console.log(
        `${count(pages, 'page')}, ${changed} changed. ${count(images, 'image')}, of which ${first} start without the script.${renamed}`,
      );
      if (!images && !errors.length) {
        console.log('No manifest lists an image of these pages. Run "mri-img build" first, and see --img and --base.');
      }
    }
    return errors.length ? 1 : 0;
  },
};
