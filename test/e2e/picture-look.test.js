// Files that sharp and browsers may read differently. The browser's own showing of the original is the reference.
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import sharp from 'sharp';
import { adopt, photo } from '../support/adopted.js';
import { ENGINE } from '../support/browser.js';
import { screenshot, settled, useBrowser } from '../support/e2e.js';
import { pixelsOf } from '../support/files.js';
import { readToEnd } from '../support/read-page.js';
import { TAGS } from '../support/site.js';

const t = useBrowser();
const green = await photo('green', 400, 200);
const open = () => sharp(green);
const JPEG = { quality: 100, chromaSubsampling: '4:4:4' };

/** sharp writes neither of these, so the bytes are patched. */
async function hdrAvif() {
  const bytes = await open().avif({ lossless: true, effort: 0 }).toBuffer();
  bytes.set([0, 9, 0, 16], bytes.indexOf('colrnclx') + 8);
  return bytes;
}
async function denseJpeg() {
  const entry = (tag, type, value) => [tag, type, 0, 1, ...(type === 3 ? [value, 0] : [0, value])];
  const first = [
    4,
    ...entry(0x11a, 5, 62),
    ...entry(0x11b, 5, 62),
    ...entry(0x128, 3, 2),
    ...entry(0x8769, 4, 70),
    0,
    0,
  ];
  const words = [0x4d4d, 42, 0, 8, ...first, 0, 144, 0, 1, 2, ...entry(0xa002, 3, 200), ...entry(0xa003, 3, 100), 0, 0];
  const tiff = Buffer.from(Uint16Array.from(words).buffer).swap16();
  return Buffer.concat([
    green.subarray(0, 2),
    Buffer.from([0xff, 0xe1, 0, tiff.length + 8]),
    Buffer.from('Exif\0\0'),
    tiff,
    green.subarray(2),
  ]);
}

const turned = () => open().withMetadata({ orientation: 6 });
const FILES = {
  'cmyk.jpg': open().toColourspace('cmyk').jpeg(JPEG).toBuffer(),
  'hdr.avif': hdrAvif(),
  'dense.jpg': denseJpeg(),
  'turned.jpg': turned().jpeg(JPEG).toBuffer(),
  'wide.jpg': open().withIccProfile('p3').jpeg(JPEG).toBuffer(),
  'grey.jpg': open().toColourspace('b-w').jpeg(JPEG).toBuffer(),
  'deep.png': open().toColourspace('rgb16').png().toBuffer(),
  'faint.png': open().ensureAlpha(0.5).png().toBuffer(),
  'on-white.jpg': open().extend({ top: 60, left: 60, background: '#fff' }).jpeg(JPEG).toBuffer(),
};
/** Browsers differ on these, so no copy can be right in all. */
const DISPUTED = {
  'profiled-cmyk.jpg': open().withIccProfile('cmyk').jpeg(JPEG).toBuffer(),
  'turned.webp': turned().webp({ lossless: true }).toBuffer(),
  'turned.png': turned().png().toBuffer(),
};

/** Each picture's natural size, and its colours in the middle and in a corner. */
async function look(url, names) {
  await t.tab.goto(url);
  await settled(t.tab);
  await readToEnd(t.tab);
  const at = await pixelsOf(await screenshot(t.tab));
  const facts = await t.tab.evaluate(() =>
    [...document.body.children].map((each) => ({
      ...each.getBoundingClientRect().toJSON(),
      size: [each.naturalWidth, each.naturalHeight],
    })),
  );
  return facts.map(({ x, y, width, height, size }, i) => ({
    name: names[i],
    size,
    middle: at(x + width / 2, y + height / 2),
    corner: at(x + 5, y + 5),
  }));
}

function assertAlike(seen, original) {
  original.forEach(({ name, size, middle, corner }, i) => {
    assert.deepEqual(seen[i].size, size, name);
    assert.ok(
      middle.every((value, j) => Math.abs(value - seen[i].middle[j]) <= 6),
      `${name} is ${seen[i].middle}, not ${middle}`,
    );
    if (name === 'on-white.jpg') assert.deepEqual(seen[i].corner, corner);
  });
}

const tags = (names, write) => names.map((name) => write(`src="img/${name}" width="150" alt=""`)).join('');
const inFolder = (files) => Object.fromEntries(Object.entries(files).map(([name, bytes]) => [`img/${name}`, bytes]));

async function originalLook(files) {
  const site = await t.newSite({ scripts: false });
  await site.write(inFolder(files));
  return {
    site,
    original: await look(
      await site.page(
        tags(Object.keys(files), (rest) => `<img ${rest}>`),
        { head: '' },
      ),
      Object.keys(files),
    ),
  };
}

describe('a picture looks as the browser showed it', () => {
  it('after site, which says why it leaves some alone', async () => {
    const files = { ...FILES, ...DISPUTED };
    const { site, original } = await originalLook(files);
    const { leftAlone } = await adopt(site.root, { out: t.site.root + '/new', quality: undefined });
    assert.deepEqual(
      leftAlone.map(({ file }) => file.slice(4)),
      ['cmyk.jpg', 'dense.jpg', 'hdr.avif', ...Object.keys(DISPUTED)].sort(),
    );
    assertAlike(await look(t.site.origin + '/new/index.html', Object.keys(files)), original);
  });

  it('after a build', async () => {
    // WebKit's GTK port passes over the EXIF resolution.
    const files = Object.fromEntries(
      Object.entries(FILES).filter(([name]) => ENGINE !== 'webkit' || name !== 'dense.jpg'),
    );
    const { original } = await originalLook(files);
    await t.site.build(files, { avif: true, quality: undefined });
    const url = await t.site.page(
      tags(Object.keys(files), (rest) => `<mri-img ${rest}></mri-img>`),
      { head: TAGS({ worker: '' }) },
    );
    assertAlike(await look(url, Object.keys(files)), original);
  });
});
