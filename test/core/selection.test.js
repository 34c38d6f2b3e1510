import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import { requestSize, selectVariant } from 'mri-img/core';
import { ladder } from '../../dist/src/core/selection/ladder.js';
import { parseRequestUrl, toRequestUrl } from '../../dist/src/core/protocol/request-url.js';
import { rankVariants, toNeed } from '../../dist/src/core/selection/resolve.js';

fc.configureGlobal({ seed: 7, numRuns: 300 });
const size = ([width, height]) => ({ width, height });
const anySize = fc.tuple(fc.integer({ min: 1, max: 5000 }), fc.integer({ min: 1, max: 5000 })).map(size);

describe('selection', () => {
  it('agrees with all 400 drawings recorded from the JDK', () => {
    const rows = JSON.parse(readFileSync(new URL('../fixtures/jdk-selection.json', import.meta.url)));
    assert.equal(rows.length, 400);
    for (const row of rows) {
      const variants = row.variants.map(size);
      const [[x, y], [a, b, c, d]] = [row.deviceScale, row.transform];
      const drawing = {
        hint: row.hint,
        base: variants[row.baseIndex],
        source: size(row.source),
        destination: size(row.destination),
      };
      const { width, height } = requestSize({ ...drawing, deviceScale: { x, y }, transform: { a, b, c, d } });
      assert.ok(
        Math.abs(width - row.request[0]) < 1e-6 && Math.abs(height - row.request[1]) < 1e-6,
        JSON.stringify(row),
      );
      assert.equal(selectVariant(variants, width, height), variants[row.picked], JSON.stringify(row));
    }
  });

  it('takes the last variant for `largest`', () => {
    const base = size([16, 16]);
    const { width, height } = requestSize({ hint: 'largest', base, destination: base, deviceScale: { x: 1, y: 1 } });
    assert.equal(selectVariant([base, size([9000, 9000])], width, height).width, 9000);
  });

  it('refuses a size that is not finite and above zero', () => {
    for (const bad of [0, -1, NaN, Infinity]) {
      assert.throws(() => selectVariant([size([1, 1])], bad, 1), RangeError);
      assert.throws(() => selectVariant([size([1, 1])], 1, bad), RangeError);
    }
  });
});

describe('the resolver', () => {
  it('rounds the need, and takes a variant within 1%', () => {
    assert.equal(
      rankVariants(
        [
          [25, 25],
          [31, 31],
          [38, 38],
        ].map(size),
        toNeed(size([31.25, 31.25])),
      )[0].width,
      31,
    );
    assert.equal(
      rankVariants(
        [
          [800, 533],
          [1600, 1067],
        ].map(size),
        size([800, 534]),
      )[0].width,
      800,
    );
  });

  it('picks what selectVariant picks from a sorted list, and ranks every variant', () =>
    fc.assert(
      fc.property(
        fc.uniqueArray(anySize, { minLength: 1, selector: (each) => each.width * each.height }),
        anySize,
        (variants, need) => {
          const sorted = variants.toSorted((a, b) => a.width * a.height - b.width * b.height);
          const ranked = rankVariants(variants, need);
          assert.equal(ranked[0], selectVariant(sorted, need.width * 0.99, need.height * 0.99));
          assert.equal(new Set(ranked).size, variants.length);
        },
      ),
    ));

  it('averages at most 1.17 × the pixels needed on a ladder, which tops out at the master', () => {
    for (const master of [
      [4000, 3000],
      [1000, 1500],
      [2560, 640],
    ].map(size)) {
      const steps = ladder(master);
      const ratios = Array.from({ length: master.width - 50 }, (_, i) => {
        const need = toNeed(size([i + 50, ((i + 50) * master.height) / master.width]));
        return (rankVariants(steps, need)[0].width / need.width) ** 2;
      });
      assert.ok(ratios.reduce((a, b) => a + b) / ratios.length <= 1.17);
      assert.deepEqual(steps.at(-1), master);
    }
  });
});

describe('the request URL', () => {
  it('gives back its need and its logical URL, with the other parameters as they were', () =>
    fc.assert(
      fc.property(
        fc.webUrl({ withQueryParameters: true }),
        fc.oneof(anySize, fc.constantFrom(1, 1.25, 3)),
        fc.nat(3),
        (text, need, attempt) => {
          const { href: url, search } = new URL(text);
          fc.pre(!/\?$|\?&|&&|&$/.test(url) && !search.includes('mri'));
          assert.deepEqual(parseRequestUrl(toRequestUrl(url, need, attempt)), { url, need });
        },
      ),
    ));

  it('refuses what is not a size, or is past the limits', () => {
    for (const value of ['', '48', '0x0', '-1x', '65x', '70000x1', '1e9x1', 'NaNx']) {
      assert.throws(() => parseRequestUrl(`https://a.test/b.png?mri=${value}`), { code: 'bad-request' });
    }
  });
});
