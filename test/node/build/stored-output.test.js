import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { pathToFileURL } from 'node:url';
import { check } from 'mri-img/build';
import { parseManifest, selectAppearance } from 'mri-img/core';
import { pixelsOf, ROOT } from '../../support/files.js';

describe('a stored build with appearances, monochrome and tiles', () => {
  it('opens whole', async () => {
    const path = join(ROOT, 'test/fixtures/format-1-extras/mri-manifest.json');
    const { get } = parseManifest(readFileSync(path), pathToFileURL(path).href);
    const [dark] = selectAppearance(get('i2.png'), 'dark').variants;
    assert.deepEqual((await pixelsOf(readFileSync(new URL(dark.url))))(0, 0), [100, 2, 0]);
    assert.deepEqual([get('tool.svg').monochrome, get('long.png').tiles.facts.width], [true, 4100]);
    assert.deepEqual(await check(path), { images: 10, variants: 16, skipped: 0, errors: [], warnings: [] });
  });
});
