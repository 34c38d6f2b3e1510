// The site that release 097218f built, rewrote and visited: appearances, a monochrome icon, pyramids and packs.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/files.js';
import { art } from '../support/themes.js';

export const THEMED_RELEASE = join(ROOT, 'test/fixtures/release-097218f');
export const BUILD_OPTIONS = { appearances: true, tiles: true, monochrome: ['tool.svg'] };

export const STRIP_COLOR = [0, 90, 160];
export const FOREIGN_COLOR = [160, 90, 0];
const INK = [0, 128, 0];

const tag = (src, more) => `<mri-img src="${src}" alt="" ${more}></mri-img>`;
const framed = (content) => `<div style="width:200px;height:8px;overflow:hidden">${content}</div>`;

/** Markup, and the colour at its centre. */
export const THEMED = [
  [tag('img/i0.png', 'width="32"'), art('plain', 32, 0)],
  [tag('img/i1.png', 'width="32" appearance="dark"'), art('dark', 32, 1)],
  [tag('img/i2.png', 'width="16" appearance="contrast"'), art('contrast', 16, 2)],
  [tag('img/tool.svg', `width="40" style="color:rgb(${INK})"`), INK],
];
/** A built pyramid, and one that a hand-written manifest names, whose descriptor is kept in the pyramid cache. */
export const PYRAMIDS = framed(tag('img/strip.png', 'style="max-width:none"')) + framed(tag('hand/big.png', ''));
export const PACKED = [0, 1, 2, 3].map((i) => [tag(`img/i${i}.png`, 'width="32"'), art('plain', 32, i)]);

export const markupOf = (images) => images.map(([markup]) => markup).join('');
export const colorsOf = (images) => images.map(([, color]) => color);

export const useReleasedSite = (site) => cpSync(join(THEMED_RELEASE, 'site'), site.root, { recursive: true });
