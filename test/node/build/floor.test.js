import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe } from 'node:test';
import sharp from 'sharp';
import { built } from '../../support/built.js';
import { noise, ROOT } from '../../support/files.js';
import { scoreOf } from '../../support/ssimulacra.js';
import { it, variations } from '../../support/variations.js';

const photo = (name) => sharp(join(ROOT, 'node_modules/startbootstrap-clean-blog/dist/assets/img', name));

const PICTURES = {
  'ink.png': [
    70,
    async () =>
      sharp({ create: { width: 500, height: 330, channels: 3, background: '#000' } })
        .joinChannel(await photo('home-bg.jpg').resize(500, 330).greyscale().png().toBuffer())
        .png()
        .toBuffer(),
  ],
  'night-sky.jpg': [70, () => noise(12, 8).resize(1200, 800).linear(0.15).jpeg({ quality: 95 }).toBuffer()],
  'photo.jpg': [70, () => photo('post-bg.jpg').toBuffer()],
  'flag.png': [80, () => readFileSync(join(ROOT, 'node_modules/svg-country-flags/png1000px/ec.png'))],
};

describe('every step of a picture of real size has the least score, by the full metric', () => {
  for (const [name, [least, make]] of variations(Object.entries(PICTURES))) {
    it(name, async () => {
      const master = await make();
      const { get, bytesOf } = await built({ [name]: master });
      for (const variant of get(name).variants) {
        const score = await scoreOf(master, bytesOf(variant));
        assert.ok(score >= least, `${variant.width}.${variant.format} scores ${score}`);
      }
    });
  }
});
