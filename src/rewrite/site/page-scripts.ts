import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { readyFolder } from '../../build/ready-files.js';
import { attributesText } from '../../server/html.js';
import { ADDED } from './undo-edits.js';
import type { ContentSecurityPolicy } from '../page/content-security-policy.js';
import type { PageUrls } from '../page/page-urls.js';
import type { ParsedPage } from '../page/parsed-page.js';
import type { Context } from './context.js';
import { OUR_FOLDER } from './folders.js';

export const SITE_WORKER = 'mri-site-sw.js';

const ready = (name: string): Buffer => readFileSync(readyFolder('site') + name);

export const IMAGES_SCRIPT = ready('images.js').toString();
export const SCRIPT_WEIGHT = gzipSync(IMAGES_SCRIPT).length;

/** Whether pages tell a worker what they have shown, and if so whether they start ours. */
export type Offline = 'no' | 'our worker' | 'own worker';

/** Adds our scripts at the end of the head, where hydration overlooks them. */
export function addScripts(
  page: ParsedPage,
  urls: PageUrls,
  policy: ContentSecurityPolicy,
  { files }: Context,
  needs: { model: string; hasImages: boolean; offline: Offline },
): void {
  const publish = (name: string, folder = OUR_FOLDER + '/'): string =>
    urls.write(
      files.put(folder + name, () => ready(name)),
      needs.model,
    );
  const add = (attributes: string, text = ''): void => {
    if (text) policy.allow('script', text);
    page.insert(page.headEnd, `<script ${ADDED}${policy.nonce('script')}${attributes}>${text}</script>`);
  };
  // A policy that we can see is made to allow inline text. One in a header most often allows the site's own files.
  const isPolicyKnown = policy.governs('script');

  if (needs.hasImages) add('', IMAGES_SCRIPT);
  if (needs.hasImages && !isPolicyKnown) {
    publish('images.js');
    add(' async' + attributesText({ src: publish('fallback.js') }));
  }
  if (needs.offline === 'no' || policy.forbids('script')) return;
  const url = publish(SITE_WORKER, '');
  const worker = attributesText({ 'data-worker': needs.offline === 'our worker' ? url : undefined });
  if (isPolicyKnown) add(worker, ready('offline.js').toString());
  else add(worker + ' async' + attributesText({ src: publish('offline.js') }));
}
