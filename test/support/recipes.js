// Everyday pages in Bootstrap and Tailwind.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compile } from 'tailwindcss';
import { ICONS, ROOT } from './files.js';

const read = (...path) => readFileSync(join(ROOT, ...path), 'utf8');
export const ruleFor = (name) => new RegExp(`\\| ${name} \\| \`(.*)\` \\|`).exec(read('docs/reference/like-img.md'))[1];

const flag = (code) => readFileSync(join(ICONS, `../svg-country-flags/png1000px/${code}.png`));
export const FILES = {
  'wide.png': flag('ki'),
  'square.png': flag('ch'),
  'coin.png': readFileSync(join(ICONS, '128/color/eth.png')),
};
const SIZES = {
  wide: 'width="1000" height="500"',
  square: 'width="1000" height="1000"',
  coin: 'width="128" height="128"',
};

export function markup(tag, isSized) {
  const image = (name, classes = '') =>
    `<${tag} src="/img/${name}.png" alt="" ${isSized ? SIZES[name] : ''} class="${classes}"></${tag}>`;
  const avatar = `<${tag} src="/img/coin.png" alt="" width="40" height="40" class="rounded-circle"></${tag}>`;
  return {
    Bootstrap: `<div class="container">
      <div class="row align-items-center"><div class="col-md-6"><h1>Hero</h1></div><div class="col-md-6">${image('wide', 'd-block mx-auto img-fluid')}</div></div>
      <div class="d-flex align-items-center gap-2 my-2">${avatar.repeat(3)}<span>Three of us liked this, and said so at length</span></div>
      <div class="row row-cols-2 row-cols-md-4 g-2">${['wide', 'square'].map((name) => `<div class="col"><div class="card h-100">${image(name, 'card-img-top h-auto')}<div class="card-body">Card</div></div></div>`).join('')}
        <div class="col">${image('wide', 'img-thumbnail')}</div><div class="col"><div class="ratio ratio-4x3">${image('wide', 'object-fit-cover')}</div></div></div>
      <table class="table"><tr><td>${image('wide', 'img-fluid')}</td><td>A description that wraps</td><td>${image('coin', 'img-thumbnail')}</td><td>${avatar}</td></tr></table>
      <div class="carousel slide"><div class="carousel-inner"><div class="carousel-item active">${image('wide', 'd-block w-100 h-auto')}</div><div class="carousel-item">${image('square', 'd-block w-100')}</div></div></div>
      <div class="card-group"><div class="card">${image('wide', 'card-img-top')}</div><div class="card">${image('coin', 'card-img-top')}</div></div>
      ${image('coin', 'float-end')}<p>Text ${avatar} in a line</p></div>`,
    Tailwind: `<div class="mx-auto max-w-4xl p-2">
      <div class="relative h-40 md:h-56">${image('wide', 'absolute inset-0 size-full object-cover')}<h1 class="relative p-4 text-3xl">Hero</h1></div>
      <div class="my-2 flex items-center gap-2">${image('coin', 'h-8 w-auto')}<div class="flex -space-x-2">${image('coin', 'inline-block size-10 rounded-full ring-2').repeat(3)}</div><div>${image('coin', 'size-12')}</div><span>Three of us liked this, and said so at length</span></div>
      <div class="grid grid-cols-2 gap-2 md:grid-cols-4"><div class="flex flex-col border">${image('wide', 'h-32 w-full object-cover')}Card</div><div class="flex flex-col border">${image('wide')}Card</div>${image('square', 'aspect-video w-full object-cover')}${image('wide', 'aspect-square object-cover')}</div>
      <table class="my-2 w-full"><tr><td>${image('wide')}</td><td>A description that wraps</td><td>${image('coin', 'size-16')}</td><td>${image('square', 'w-full')}</td></tr></table>
      <div class="flex snap-x gap-2 overflow-x-auto">${image('wide', 'w-4/5 shrink-0 snap-center').repeat(2)}${image('square', 'h-24 w-40 flex-none object-cover')}</div>
      <div class="relative h-24 md:flex">${image('coin', 'absolute inset-0')}</div></div>`,
  };
}

export async function stylesOf(name, body) {
  if (name === 'Bootstrap') return read('node_modules/bootstrap/dist/css/bootstrap.min.css');
  const classes = [...body.matchAll(/class="([^"]*)"/g)].flatMap(([, list]) => list.split(' '));
  return (await compile(read('node_modules/tailwindcss/index.css'))).build(classes);
}
