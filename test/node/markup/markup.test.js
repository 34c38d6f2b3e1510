import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { openManifest } from 'mri-img/server';
import { built } from '../../support/built.js';
import { png } from '../../support/files.js';

describe('server markup', async () => {
  const NAME = `<script>"a' & b.png`;
  const { manifest } = await built({ 'a.png': png(16, 8), 'a@2x.png': png(32, 16), [NAME]: png(4) });
  const images = await openManifest(manifest, '/img/mri-manifest.json');

  it('has the base size, and a plain <img srcset> child', () => {
    const shared = 'src="/img/a.png" alt="A" width="16" height="8" loading="eager"';
    const pattern = `^<mri-img ${shared}><img ${shared} srcset="/img/mri-files/\\S+ 16w, /img/mri-files/\\S+ 32w" sizes="[^"]+"></mri-img>$`;
    assert.match(images.render({ src: '/img/a.png', alt: 'A' }), new RegExp(pattern));
    assert.equal(images.attributes({ src: '/img/a.png', alt: '', height: 50 }).host.width, 100);
  });

  it('keeps all text as text', () => {
    const hostile = '"><script>alert(1)</script>';
    const html = images.render({ src: '/img/' + NAME, alt: hostile, class: hostile, sizes: hostile, style: hostile });
    assert.deepEqual(html.match(/<[^\s>]*/g), ['<mri-img', '<img', '</mri-img']);
    for (const tag of [images.inlineTag(), images.inlineTag(['/img/' + NAME])])
      assert.deepEqual(tag.match(/<[^\s>]*/g), ['<script', '</script']);
  });

  it('refuses an unlisted image, and a missing alt', () => {
    assert.throws(() => images.render({ src: '/img/none.png', alt: '' }), /does not list/);
    assert.throws(() => images.render({ src: '/img/a.png' }), /needs an "alt"/);
  });
});

describe('in Node', () => {
  it('the browser entries import with no DOM', async () => {
    assert.deepEqual(Object.keys(await import('mri-img')), [
      'MriImg',
      'cacheUsage',
      'clearCache',
      'configure',
      'defineIn',
      'loadAll',
      'prefetch',
    ]);
    assert.equal(typeof (await import('mri-img/image')).loadImage, 'function');
  });
});
