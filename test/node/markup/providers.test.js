import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { openManifest } from 'mri-img/server';
import { transformUrl } from 'unpic';
import { parseManifest } from '../../../dist/src/core/manifest/parse-manifest.js';
import { providerTemplate } from '../../../dist/src/core/manifest/provider-template.js';
import { ROOT, writeFiles } from '../../support/files.js';

const SITE = 'https://example.com';
/** The digits are there to be mistaken for a width. */
const NAME = 'a-1111-2222.jpg';

/** A source in the form that each provider expects. A path is one of the site's own images. */
const SOURCES = {
  appwrite: 'https://cloud.appwrite.io/v1/storage/buckets/b/files/f/view?project=p',
  astro: `/img/${NAME}`,
  'builder.io': 'https://cdn.builder.io/api/v1/image/assets%2Fa%2Fb',
  bunny: `https://zone.b-cdn.net/${NAME}`,
  cloudflare: `/img/${NAME}`,
  cloudflare_images: 'https://imagedelivery.net/account/image/public',
  cloudimage: `https://token.cloudimg.io/v7/https://example.com/${NAME}`,
  cloudinary: `https://res.cloudinary.com/demo/image/upload/${NAME}`,
  contentful: `https://images.ctfassets.net/space/asset/token/${NAME}`,
  contentstack: `https://images.contentstack.io/v3/assets/a/b/c/${NAME}`,
  directus: 'https://demo.directus.app/assets/6d910d38',
  hygraph: 'https://us-west-2.graphassets.com/environment/handle',
  imageengine: `https://demo.cdn.imgeng.in/${NAME}`,
  imagekit: `https://ik.imagekit.io/demo/${NAME}`,
  imgix: `https://demo.imgix.net/${NAME}`,
  ipx: `/img/${NAME}`,
  keycdn: `https://demo.kxcdn.com/${NAME}`,
  'kontent.ai': `https://assets-us-01.kc-usercontent.com/a/b/${NAME}`,
  netlify: `/img/${NAME}`,
  nextjs: `/img/${NAME}`,
  scene7: 'https://s7d1.scene7.com/is/image/sample/a',
  shopify: `https://cdn.shopify.com/s/files/1/products/${NAME}`,
  storyblok: `https://a.storyblok.com/f/39898/5000x2500/e4ec08624e/${NAME}`,
  supabase: `https://project.supabase.co/storage/v1/object/public/bucket/${NAME}`,
  uploadcare: 'https://ucarecdn.com/661bd414-064c-477a-b50f-8ffd8f66aa49/',
  vercel: `/img/${NAME}`,
  wordpress: `https://demo.files.wordpress.com/${NAME}`,
  wsrv: `${SITE}/img/${NAME}`,
};

/** Each candidate of the server's markup, as `[url, width]`. */
async function candidates(fields, entry = {}, options = { origin: SITE }) {
  const manifest = { version: 1, ...fields, images: { [NAME]: { width: 5000, height: 2500, ...entry } } };
  const folder = await writeFiles({ 'm.json': JSON.stringify(manifest) });
  const images = await openManifest(join(folder, 'm.json'), '/img/m.json', options);
  const { srcset } = images.attributes({ src: `/img/${NAME}`, alt: '' }).img;
  return srcset.split(', ').map((each) => [each.split(' ')[0], parseInt(each.split(' ')[1])]);
}

describe('an image CDN’s URLs', () => {
  it('are compared for every provider that unpic has', () => {
    const files = readdirSync(join(ROOT, 'node_modules/unpic/esm/src/providers'));
    const providers = files
      .filter((name) => name.endsWith('.js') && name !== 'types.js')
      .map((name) => name.slice(0, -3));
    assert.deepEqual(Object.keys(SOURCES).sort(), providers.sort());
  });

  for (const [provider, source] of Object.entries(SOURCES)) {
    it(`are unpic’s own at every width, for ${provider}`, async () => {
      const all = await candidates({ provider, source });
      assert.ok(all.length > 10);
      const absolute = (url) => new URL(url, SITE).href;
      for (const [url, width] of all)
        assert.equal(
          absolute(url),
          absolute(transformUrl({ url: source, provider, width }).replace('public=undefined,', '')),
        );
    });
  }

  it('name an unlisted picture by its id, and forbid enlarging it', () => {
    const urlOf = ([provider, source]) => {
      const manifest = parseManifest(
        { version: 1, unlisted: true, provider, source },
        `${SITE}/u/m.json`,
        providerTemplate,
      );
      return manifest.problems[0]?.message ?? manifest.unlisted('ab12').variants[0].url;
    };
    const sources = {
      cloudflare: '{path}',
      cloudflare_images: 'https://imagedelivery.net/account/{path}',
      hygraph: 'https://eu-west-2.graphassets.com/environment/{path}',
      uploadcare: 'https://ucarecdn.com/{path}/',
      wsrv: '{path}',
    };
    assert.deepEqual(Object.entries(sources).map(urlOf), [
      'https://example.com/cdn-cgi/image/width=61,fit=scale-down,f=auto/u/ab12',
      'https://imagedelivery.net/account/ab12/fit=scale-down,w=61',
      'https://eu-west-2.graphassets.com/environment/resize=fit:max,width:61/auto_image/ab12',
      'https://ucarecdn.com/ab12/-/stretch/off/-/resize/61x/-/format/auto/',
      'https://wsrv.nl/?url=example.com%2Fu%2Fab12&fit=inside&we=true&w=61',
    ]);
  });

  it('stop at the largest width that Contentful gives', async () => {
    assert.equal((await candidates({ provider: 'contentful', source: SOURCES.contentful })).at(-1)[1], 4000);
  });

  it('ask Next.js only for widths that it allows, also for the image’s own size', async () => {
    const asked = async (entry) =>
      (await candidates({ provider: 'nextjs' }, { width: 700, height: 350, ...entry }))
        .map(([url, width]) => `${/w=(\d+)/.exec(url)[1]}:${width}`)
        .join(' ');
    assert.equal(await asked(), '32:32 48:48 64:64 96:96 128:128 256:256 384:384 640:640 750:700');
    assert.equal(await asked({ widths: [900, 300, 1800] }), '300:300 900:700');
  });

  it('name another origin’s image in full, at the site’s own endpoint', async () => {
    const [[url]] = await candidates({ provider: 'netlify', source: 'https://other.test/{path}' });
    assert.equal(
      url,
      transformUrl({ url: `https://other.test/${NAME}`, provider: 'netlify', width: Number(/w=(\d+)/.exec(url)[1]) }),
    );
  });

  it('are refused, with the fix, where the CDN must know the site’s address and was not told', async () => {
    await assert.rejects(candidates({ provider: 'wsrv' }, {}, {}), { code: 'bad-option', message: /origin:/ });
    await assert.rejects(candidates({ provider: 'wsrv' }, {}, { origin: 'example.com' }), /such as https:/);
    assert.match((await candidates({ provider: 'nextjs' }, {}, {}))[0][0], /^\/_next\/image\?.*url=%2Fimg%2F/);
  });
});
