import { adoptSite } from 'mri-img/server';

export const config = { dir: { input: 'src', output: 'dist' } };

export default function (eleventy) {
  eleventy.addGlobalData('layout', 'page.liquid');
  eleventy.addPassthroughCopy({
    '../node_modules/startbootstrap-clean-blog/dist/assets/img/{home,post}-bg.jpg': 'img',
  });
  eleventy.on('eleventy.after', async ({ directories: { output } }) => {
    const { errors } = await adoptSite(output);
    if (errors.length) throw new Error(errors.map(({ file, message }) => `${file}: ${message}`).join('\n'));
  });
}
