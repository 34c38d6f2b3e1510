import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describe, it } from 'node:test';
import Ajv from 'ajv';
import fc from 'fast-check';
import { MriError, parseManifest } from 'mri-img/core';
import { nameIn } from '../../dist/src/core/protocol/names.js';

fc.configureGlobal({ seed: 7, numRuns: 300 });
const FOLDER = 'https://site.test/img/';
const URL_ = FOLDER + 'mri-manifest.json';
const variant = (url, side) => ({ url, width: side, height: side });
const entry = (...variants) => ({
  width: 16,
  height: 16,
  variants: variants.length ? variants : [variant('a.png', 16)],
});
const read = (images, rest) => parseManifest(JSON.stringify({ version: 1, images, ...rest }), URL_);
const SAMPLE = { version: 1, images: { 'café.png': entry(variant('café.png', 16), variant('café@2x.png', 32)) } };

describe('a hand-written manifest', () => {
  const text = JSON.stringify(SAMPLE, null, 2);
  const loose = {
    version: '1',
    images: {
      './cafe\u0301.png ': {
        width: '16',
        height: ' 16px',
        variants: [variant(' café@2x.png', '32'), variant('caf%C3%A9.png', 16)],
      },
    },
  };

  for (const [name, input] of Object.entries({
    'a BOM': Buffer.from('\ufeff' + text),
    'UTF-16 LE': Buffer.from('\ufeff' + text, 'utf16le'),
    'UTF-16 BE': Buffer.from('\ufeff' + text, 'utf16le').swap16(),
    'UTF-16 and no BOM': Buffer.from(text, 'utf16le'),
    CRLF: text.replaceAll('\n', '\r\n'),
    'strings, unsorted variants and decomposed accents': loose,
  })) {
    it(`reads the same with ${name}`, () =>
      assert.deepEqual(parseManifest(input, URL_).get('café.png'), parseManifest(text, URL_).get('café.png')));
  }

  it('finds names with spaces, %, +, # and commas, however the page spells them', () => {
    for (const name of ['a b.png', '100%.png', 'a+b.png', 'a,b.png', 'no#1.png', '日本.png']) {
      const manifest = read({ [name]: entry(variant(name, 16)) });
      for (const src of [encodeURIComponent(name), name.replace('#', '%23')]) {
        const { variants } = manifest.get(nameIn(FOLDER, new URL(src + '?v=1', FOLDER).href));
        assert.equal(decodeURIComponent(new URL(variants[0].url).pathname), '/img/' + name);
      }
    }
  });

  for (const [key, bad, message] of [
    ['b.png', { ...entry(), width: '1.000' }, /"width" is "1.000"/],
    ['b.png', { width: 1, height: 1 }, /"variants" is missing/],
    ['b.png', entry({ url: 'b.png', width: 16 }), /"variants\[0\].height" is missing/],
    ['b.png', entry(variant('javascript:alert(1)', 16)), /"variants\[0\].url".*http/],
    ['b.png', entry(variant('b.png', 16), variant('c.png', 16)), /"variants\[1\].url".*only file/],
    ['b.png', { ...entry(), resized: 'maybe' }, /"resized"/],
    ['b.png', { ...entry(), template: '/{width}' }, /"template".*left out/],
    ['b.png', { ...entry(), placeholder: 'url(x)' }, /"placeholder"/],
    ['b.png', entry(variant('b.png', 70_000)), /1 to 65535/],
    ['b.png', entry(...Array(257).fill(variant('b.png', 16))), /1 to 256/],
    ['../b.png', entry(), /under the manifest's folder/],
    ['%2e%2e/b.png', entry(), /under the manifest's folder/],
    ['https://other.test/img/b.png', entry(), /under the manifest's folder/],
    ['./good.png', entry(), /earlier key/],
  ]) {
    it(`names the image and keeps the rest: ${message.source}`, () => {
      const manifest = read({ 'good.png': entry(), [key]: bad });
      assert.deepEqual(manifest.names(), ['good.png']);
      assert.match(manifest.problems[0].message, message);
      assert.ok(manifest.problems[0].message.includes(`image "${key}"`));
    });
  }

  it('treats __proto__ and constructor as any other name', () => {
    const manifest = parseManifest(`{"version":1,"images":{"__proto__":${JSON.stringify(entry())}}}`, URL_);
    assert.deepEqual(
      [manifest.get('__proto__').width, manifest.get('constructor'), {}.width],
      [16, undefined, undefined],
    );
  });

  it('is refused whole when it is not JSON, of another version or past the limits', () => {
    for (const input of [
      '',
      '<html>',
      'null',
      '[]',
      '{"version":2,"images":{}}',
      Buffer.from(text, 'latin1'),
      '{"version":1,"rows":[7]}',
    ]) {
      assert.throws(() => parseManifest(input, URL_), { code: 'manifest-invalid' });
    }
    assert.throws(() => parseManifest(new Uint8Array(33_554_433), URL_), { code: 'limit' });
    assert.throws(() => read(Object.fromEntries(Array.from({ length: 200_001 }, (_, i) => [i, 0]))), { code: 'limit' });
  });

  it('fills a template for each width, never above the master', () => {
    const { variants, resized } = read(
      { 'a b.jpg': { width: 900, height: 600 } },
      { template: 'https://cdn.test/{width}x{height}/{path}', widths: [1200, 300] },
    ).get('a b.jpg');
    assert.deepEqual(
      [resized, ...variants.map(({ url }) => url)],
      [true, 'https://cdn.test/300x200/a%20b.jpg', 'https://cdn.test/900x600/a%20b.jpg'],
    );
  });

  it('gives only sound, sorted http variants or our own error, whatever is in it', () => {
    const field = fc.oneof(
      fc.jsonValue({ maxDepth: 1 }),
      fc.integer({ min: 1, max: 99 }),
      fc.integer({ min: 1, max: 99 }),
    );
    const url = fc.oneof(
      fc.string(),
      fc.webUrl(),
      fc.constantFrom('javascript:x', ' JAVA\nSCRIPT:x', 'data:,', 'a.svg'),
    );
    const image = fc.record({
      width: field,
      height: field,
      variants: fc.array(fc.record({ url, width: field, height: field }), { maxLength: 2 }),
    });
    let accepted = 0;
    fc.assert(
      fc.property(
        fc.oneof(fc.jsonValue(), fc.record({ version: fc.constant(1), images: fc.dictionary(fc.string(), image) })),
        (json) => {
          let manifest;
          try {
            manifest = parseManifest(JSON.stringify(json), URL_);
          } catch (error) {
            return assert.ok(error instanceof MriError);
          }
          for (const { variants } of manifest.names().map(manifest.get)) {
            accepted++;
            const areas = variants.map(({ width, height }) => width * height);
            assert.deepEqual(
              areas,
              areas.toSorted((a, b) => a - b),
            );
            assert.ok(variants.every((each) => /^https?:/.test(each.url) && each.width > 0));
          }
        },
      ),
    );
    assert.ok(accepted > 10);
  });
});

describe('the JSON Schema', () => {
  const isValid = new Ajv().compile(
    JSON.parse(readFileSync(new URL(import.meta.resolve('mri-img/manifest.schema.json')))),
  );

  it('accepts every example in the docs, as the parser does', () => {
    const examples = [
      ...readFileSync(new URL('../../docs/reference/manifest.md', import.meta.url), 'utf8').matchAll(
        /```json\n([^`]*"images"[^`]*)```/g,
      ),
    ];
    assert.ok(examples.length > 1);
    for (const [, text] of examples) {
      assert.ok(isValid(JSON.parse(text)), JSON.stringify(isValid.errors));
      assert.deepEqual(parseManifest(text, URL_, () => '/{width}').problems, []);
    }
  });

  it('rejects entries that the parser rejects', () => {
    for (const bad of [{ width: 1, height: 1 }, { ...entry(), width: 0 }, entry({ url: 'a.png' })])
      assert.ok(!isValid({ version: 1, images: { a: bad } }));
  });
});
