// The Next.js shop of the examples, beside the same shop with next/image.
import { cpSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { ROOT, writeFiles } from '../test/support/files.js';
import { readToEnd } from '../test/support/read-page.js';
import { shell } from '../test/support/run.js';
import { installShop, startShop } from '../test/support/shops.js';
import { until } from '../test/support/until.js';
import { idleMachine, launchChromium, PHONE, proxy } from './network.mjs';
import { PHOTOGRAPHS } from './pictures.mjs';
import { median, printTable, RUNS } from './report.mjs';

const sharp = createRequire(ROOT)('sharp');

/** The shop shows its first photo as the hero. This one is the heaviest of the twelve, and Aqua is a light one. */
const HERO = process.env.HERO ?? 'Dune';

/** A square from a photo of 8:5 needs a file that is 1.6 times as wide as its box. */
const withNextImage = (quality) => ({
  'next.config.js': `export default { serverExternalPackages: ['mri-img'], images: { formats: ['image/avif'], qualities: [${quality}] } };`,
  'app/layout.jsx': `import './shop.css';
    export const metadata = { title: 'A shop', icons: 'data:,' };
    export default ({ children }) => <html lang="en"><body>{children}</body></html>;`,
  'app/photos.jsx': `import Image from 'next/image';
    const fill = { display: 'block', width: '100%', height: 'auto' };
    const Photo = ({ photo, ...more }) => <Image src={photo.src.replace('uploads', 'photos')} quality={${quality}} {...more} />;
    export const Hero = (props) => <Photo {...props} width={1200} height={750} sizes="(max-width: 1200px) 100vw, 1200px" priority fetchPriority="high" style={fill} />;
    export const Card = (props) => <Photo {...props} width={280} height={280} sizes="(min-width: 800px) 448px, 70vw" style={{ ...fill, aspectRatio: 1, objectFit: 'cover' }} />;`,
});

async function visit(browser, port, network) {
  const front = await proxy(port, network);
  const tab = await browser.newTab();
  await idleMachine();
  await tab.goto(front.origin);
  await until(() => tab.evaluate(() => document.images[0].decode().then(() => true)), 60_000);
  const lcp = await until(() =>
    tab.evaluate(
      () =>
        new Promise((resolve) => {
          const heard = (list) => resolve(list.getEntries().findLast(({ url }) => url)?.startTime);
          new PerformanceObserver(heard).observe({ type: 'largest-contentful-paint', buffered: true });
        }),
    ),
  );
  await readToEnd(tab);
  await until(() => tab.evaluate(() => [...document.images].every((each) => each.complete)), 60_000);
  // The worker's scripts and its copies count too.
  await until(() =>
    tab.evaluate(
      async () =>
        !document.querySelector('mri-img') || (await (await import('/mri-img.js')).cacheUsage()).variants === 13,
    ),
  );
  await tab.close();
  front.close();
  const sent = (isCounted) => front.log.filter(isCounted).reduce((sum, { sent }) => sum + sent, 0) / 1000;
  return { lcp, images: sent(({ type }) => type.startsWith('image/')), all: sent(Boolean) };
}

export default async function shop() {
  await shell('npm pack --silent', ROOT);
  const photos = PHOTOGRAPHS.slice(0, 12).map(({ name, path }) => [
    `${name === HERO ? 'A-' : ''}${name}.jpg`,
    sharp(path).resize(2400, 1500).jpeg({ quality: 92 }).toBuffer(),
  ]);
  const uploads = await writeFiles(Object.fromEntries(photos));
  const folder = await installShop('shop-next');
  cpSync(uploads, join(folder, 'public/photos'), { recursive: true });
  const browser = await launchChromium({ width: 390, height: 844, scale: 3 });
  const rows = [];
  const contenders = {
    'mri-img': {},
    'next/image, quality 88': withNextImage(88),
    'next/image, its default of 75': withNextImage(75),
  };
  for (const [name, files] of Object.entries(contenders)) {
    const { port, origin, stop } = await startShop(await writeFiles(files, folder), uploads);
    await visit(browser, port, {});
    const visits = [];
    for (let round = 0; round < RUNS; round++) visits.push(await visit(browser, port, PHONE));
    const middle = (figure) => Math.round(median(visits.map((each) => each[figure])));
    rows.push({
      '': name,
      '<img> tags in the HTML': (await (await fetch(origin)).text()).match(/<img [^>]*\bsrc=/g).length,
      'Images, KB': middle('images'),
      'Everything, KB': middle('all'),
      'LCP, ms': middle('lcp'),
    });
    await stop();
  }
  await browser.close();
  printTable('A hero and 12 square cards on the phone, with warm variants', rows);
}
