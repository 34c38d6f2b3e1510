import { picturesIn } from '../../support/handler.js';
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe } from 'node:test';
import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { imageHandler } from 'mri-img/handler';
import sharp from 'sharp';
import { withoutMetadata } from '../../../dist/src/node/metadata/without-metadata.js';
import { built } from '../../support/built.js';
import { listFiles, noise, png, QUICKLY, svg, tempFolder, writeFiles } from '../../support/files.js';
import { AVIF } from '../../support/handler.js';
import { avifdec, avifenc, exif, FORMATS, libavif, segment } from '../../support/metadata.js';
import { it, randomly } from '../../support/variations.js';
import { copyOf, fixture, SECRET } from '../../release/uploads-release.js';

const MARK = 'Where';
const seed = Number(process.env.MRI_SEED ?? 20261231);

const samplesOf = (format, width) =>
  Promise.all(FORMATS[format].samples(width, MARK).map((sample) => sample.toBuffer?.() ?? sample));
const plantedIn = (file, format, names = Object.keys(FORMATS[format].places), text = MARK) =>
  names.reduce((result, name) => FORMATS[format].places[name](result, text), file);
const leaksIn = (folder, text = MARK) =>
  listFiles(folder).filter((path) => readFileSync(join(folder, path)).includes(text));

/** All that decides how a file looks. Any warning of the decoder's is a failure. */
async function looksOf(file) {
  if (file.includes('ftypavi')) return avifdec(file);
  const opened = sharp(file, { animated: true, failOn: 'warning' });
  const { icc, orientation = 1, delay, loop, gainMap } = await opened.metadata();
  const map = gainMap && (await sharp(gainMap.image).raw().toBuffer());
  return { icc, orientation, delay, loop, map, pixels: await opened.raw().toBuffer() };
}

async function served(source, path, cache = tempFolder()) {
  const response = await imageHandler({ source, cache }).fetch(new Request(`http://a/${path}`, { headers: AVIF }));
  assert.equal(response.status, 200, path);
  return Buffer.from(await response.arrayBuffer());
}

for (const [format, { places }] of Object.entries(FORMATS)) {
  describe(`the metadata of a .${format}`, format === 'avif' ? libavif : {}, () => {
    randomly('is dropped from any mix of places, and the picture stays as it was', 200, async (numRuns) => {
      const samples = await samplesOf(format, 24);
      const looks = await Promise.all(samples.map(looksOf));
      const decoded = new Map();
      const property = fc.asyncProperty(
        fc.nat(samples.length - 1),
        fc.shuffledSubarray(Object.keys(places), { minLength: 1 }),
        fc.stringMatching(/^[\w ]{0,60}$/),
        async (index, names, more) => {
          const planted = plantedIn(samples[index], format, names, MARK + more);
          const stripped = withoutMetadata(planted);
          assert.deepEqual([planted.includes(MARK), stripped.includes(MARK)], [true, false]);
          assert.deepEqual(withoutMetadata(stripped), stripped);
          const key = stripped.toString('base64');
          if (!decoded.has(key)) decoded.set(key, await looksOf(stripped));
          assert.deepEqual(decoded.get(key), looks[index]);
        },
      );
      await fc.assert(property, { seed, numRuns });
    });

    it('is in nothing that the build or the handler publishes, for an icon or a photo', async () => {
      const samples = [...(await samplesOf(format, 24)), ...(await samplesOf(format, 140))];
      const files = Object.fromEntries(
        samples.map((file, i) => [`${'abcdefghij'[i]}.${format}`, plantedIn(file, format)]),
      );
      const { source, out, faults } = await built(files, QUICKLY);
      assert.deepEqual([faults, leaksIn(out), leaksIn(source).length], [[], [], samples.length]);
      for (const name of Object.keys(files)) assert.ok(!(await served(source, name)).includes(MARK), name);
    });
  });
}

describe('what is kept of a file', () => {
  it('is all of one that we have encoded, so that a rebuild can reuse it', async () => {
    for (const format of ['jpeg', 'png', 'webp', 'gif', 'avif']) {
      for (const opened of [noise(24, 20), noise(24, 20).ensureAlpha(0.5).withIccProfile('p3')]) {
        const file = await opened.toFormat(format).toBuffer();
        assert.equal(withoutMetadata(file).length, file.length, format);
      }
    }
  });

  it('has its orientation', async () => {
    for (const format of ['jpeg', 'png', 'webp']) {
      const tagged = noise(24, 20)
        .withExif({ IFD0: { Make: MARK } })
        .withMetadata({ orientation: 6 });
      const stripped = withoutMetadata(await tagged.toFormat(format).toBuffer());
      assert.deepEqual([stripped.includes(MARK), (await sharp(stripped).metadata()).orientation], [false, 6], format);
    }
  });

  it('has its gain map, whether ISO or XMP describes that, and neither picture’s metadata', async () => {
    const inIso = await noise(64, 64)
      .withExif({ IFD0: { Make: MARK } })
      .withGainMap()
      .jpeg()
      .toBuffer();
    const numbers = 'hdrgm:Version="1.0" hdrgm:GainMapMax="2.5" hdrgm:HDRCapacityMax="2.5"';
    const list =
      '<hdrgm:Gamma><rdf:Seq><rdf:li>1</rdf:li><rdf:li>1.5</rdf:li><rdf:li>2</rdf:li></rdf:Seq></hdrgm:Gamma>';
    const xmp = `http://ns.adobe.com/xap/1.0/\0<rdf:Description ${numbers} exif:City="${MARK}">${list}</rdf:Description>`;
    const mapAt = inIso.lastIndexOf('\xff\xd8', undefined, 'latin1') + 2;
    const withInMap = (file, part) =>
      Buffer.concat([file.subarray(0, mapAt), part, file.subarray(mapAt), Buffer.from(MARK)]);
    const withoutIso = Buffer.from(inIso.toString('latin1').replaceAll('urn:iso', 'urn:xyz'), 'latin1');
    const files = [withInMap(inIso, segment(0xe1, 'Exif\0\0', exif(MARK))), withInMap(withoutIso, segment(0xe1, xmp))];
    for (const stripped of files.map(withoutMetadata)) {
      assert.deepEqual([stripped.includes(MARK), await looksOf(stripped)], [false, await looksOf(inIso)]);
      assert.deepEqual(withoutMetadata(stripped), stripped);
    }
    assert.match(withoutMetadata(files[1]).toString(), new RegExp(`${numbers}>${list}`));
  });

  it('has an SVG’s drawing and licence, but not its <metadata> or that of a photo in it', async () => {
    const photo = await noise(24, 20).jpeg().toBuffer();
    const holding = (metadata, base64) =>
      svg(9).replace(
        '<rect',
        `<!-- ISC é --><metadata>${metadata}</metadata><image href="data:image/jpeg;base64,${base64}"/>$&`,
      );
    const planted = holding(
      `<a>${MARK}</a>`,
      plantedIn(photo, 'jpg', ['exif']).toString('base64').replace(/.{76}/g, '$&&#10;'),
    );
    const { bytesOf, source } = await built({ 'a.svg': planted, 'b.svgz': gzipSync(planted) });
    for (const file of [bytesOf('a.svg'), gunzipSync(bytesOf('b.svgz')), await served(source, 'a.svg')]) {
      assert.equal(file.toString(), holding('', photo.toString('base64')));
    }
  });

  it('has an .ico’s pictures, but not their metadata', async () => {
    const inIco = (picture) => {
      const directory = Buffer.from('000001000100' + '10100000' + '01002000' + '00000000' + '16000000', 'hex');
      directory.writeUInt32LE(picture.length, 14);
      return Buffer.concat([directory, picture]);
    };
    const { bytesOf } = await built({ 'a.ico': inIco(plantedIn(await png(16), 'png')) });
    assert.deepEqual(bytesOf('a.ico'), inIco(await png(16)));
  });
});

describe('an animated AVIF', libavif, () => {
  it('is listed at its size and served with its frames, and refused if it is cut short', async () => {
    const file = await avifenc([], [noise(140, 90, 1), noise(140, 90, 2)], MARK);
    const { get, source, bytesOf, errors } = await built({ 'a.avif': file, 'cut.avif': file.subarray(0, -99) });
    assert.deepEqual([get('a.avif').width, get('a.avif').height], [140, 90]);
    assert.deepEqual([errors.length, /cut short/.test(errors[0].message)], [1, true]);
    for (const each of [bytesOf('a.avif'), await served(source, 'a.avif?mri=64x64')]) {
      assert.deepEqual(await avifdec(each), await avifdec(file));
    }
  });
});

describe('metadata that release 510dcf9 published', () => {
  it('goes with a rebuild, which encodes no clean photo again', async () => {
    const out = copyOf('build');
    const ledger = readFileSync(join(out, '.mri-build.json'), 'utf8');
    await writeFiles({ '.mri-build.json': ledger.replace(/"placeholder":"#\w+"/, '"placeholder":"#123456"') }, out);
    const before = leaksIn(out, SECRET).length;
    const { get } = await built(fixture('sources'), { out, avif: true, quality: undefined });
    assert.deepEqual([before, leaksIn(out, SECRET), get('photo.jpg').placeholder], [4, [], '#123456']);
  });

  it('is not served from the handler’s cache, whose other files are', async () => {
    const cache = copyOf('cache');
    const before = picturesIn(cache);
    await served(fixture('uploads'), 'a.jpg?mri=160x1', cache);
    assert.deepEqual(picturesIn(cache), before);
    assert.ok(!(await served(fixture('uploads'), 'c.gif', cache)).includes(SECRET));
  });
});
