import { build } from 'mri-img/build';
import { rewriteSite } from 'mri-img/server';

export const config = { dir: { input: 'src', output: 'dist' } };

export default function (eleventy) {
  eleventy.addGlobalData('layout', 'page.liquid');
  eleventy.on('eleventy.after', async ({ directories: { output } }) => {
    const images = await build({ source: '../images', out: output + 'img' });
    const pages = await rewriteSite(output, { img: true });
    const errors = [...images.errors, ...pages.errors].map(({ file, message }) => `${file}: ${message}`);
    if (errors.length) throw new Error(errors.join('\n'));
  });
}
