import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { digestOf } from '../../store/digest.js';
import { readyFolder, SITE_WORKER } from '../../build/ready-files.js';
import { hashOfPath, SITE_FILES_FOLDER, type PageData } from '../../../core/protocol/site-listing.js';
import { attributesText, escapeHtml } from '../../markup/html.js';
import { escapePolicy, policyHash } from '../page/content-security-policy.js';
import type { Page } from '../page/page.js';
import { attribute } from '../page/parsed-page.js';
import type { PageContext } from './page-context.js';
import { canRunScript } from './picture-uses.js';

/** A larger manifest is fetched only when a script names a picture that the page does not list. */
const MAX_PREFETCHED_PICTURES = 100;
const MAX_HASHES_IN_PAGE = 500;

const ready = (name: string): string => readFileSync(readyFolder('site') + name, 'utf8');

/** Every name in our folder has a hash of the content, so that a host can mark them all as immutable. */
export const hashedName = (name: string, text: string): string => name.replace('.', `.${digestOf(text).slice(0, 10)}.`);

const IMAGES_SCRIPT = ready('images.js');
const INTEGRITY = policyHash(IMAGES_SCRIPT).slice(1, -1);
/**
 * A policy that lists only hashes allows a file by its `integrity`. A page with relative URLs may be opened from disk, where
 * that attribute would block the file, so there it is added only after the plain tag has failed.
 */
const RETRY_SCRIPT = `self.mriSite||document.write(document.currentScript.previousSibling.outerHTML.replace(" "," integrity=${INTEGRITY} "))`;

export const SCRIPT_WEIGHT = gzipSync(IMAGES_SCRIPT).length;
export const SCRIPT_HASHES = [IMAGES_SCRIPT, RETRY_SCRIPT].map(policyHash).join(' ');

/** JSON of hashes, numbers and file names, for an attribute in double quotes. */
export const inAttribute = (value: unknown): string => escapeHtml(JSON.stringify(value));

/** A page that names its files from the root may be served for other paths too, as a 404 page is. */
export function modelUrl({ tags }: Page): string {
  const written = tags.flatMap((tag) => attribute(tag, tag.tagName === 'link' ? 'href' : 'src') ?? []);
  return written.find((text) => !/^\s*(\w+:|\/\/|$)/.test(text)) ?? '';
}

function pageData(page: Page, { uses, sheets, manifest, readsImages }: PageContext): PageData {
  const inSheets = uses.filter(({ tag }) => !tag).map(({ picture }) => picture.listings);
  const indexes = sheets
    .of(page)
    .flatMap(({ path, index }) => (path ? [[hashOfPath(path.normalize()), index] as const] : []));
  const hasManifest = manifest && page.hasScripts && page.csp.mayAllowOwnFiles('connect');
  return {
    pictures: inSheets.length ? (Object.assign({}, ...inSheets) as PageData['pictures']) : undefined,
    sheets: indexes.length ? Object.fromEntries(indexes) : undefined,
    manifest: hasManifest ? manifest.name : undefined,
    prefetch: (hasManifest && manifest.hashes.length <= MAX_PREFETCHED_PICTURES) || undefined,
    hashes: hasManifest && manifest.hashes.length <= MAX_HASHES_IN_PAGE ? manifest.hashes.join('') : undefined,
    readsImages: readsImages(page) || undefined,
  };
}

/** Adds our scripts at the end of the head, after its sheets, and where hydration overlooks them. */
export function addScripts(page: Page, context: PageContext): void {
  const { site, record, isAdopted, offline } = context;
  const { csp } = page;
  if (page.isFragment || !canRunScript(page)) return;
  const nonce = csp.nonce('script');
  const inlineTexts: string[] = [];

  function publish(path: string, text: string): string {
    record.add(path, () => Buffer.from(text));
    return page.urls.write(site.urlOf(path), modelUrl(page));
  }
  function add(attributes: string, text = ''): void {
    if (text) inlineTexts.push(text);
    page.addElement(page.headEnd, `<script${nonce}${attributes}>${text}</script>`);
  }
  /** A policy that we can see, and that would block the file, is made to allow the same script inline. */
  function link(name: string, text: string, attributes: string, ofFile: (src: string) => string): string {
    const src = publish(SITE_FILES_FOLDER + hashedName(name, text), text);
    if (nonce || csp.allowsOwnFiles('script')) add(attributesText({ src }) + ofFile(src) + attributes);
    else add(attributesText({ 'data-src': src }) + attributes, text);
    return src;
  }

  if (isAdopted) {
    const mayNeedHash = !nonce && !csp.governs('script');
    const integrity = (src: string): string => (mayNeedHash && src.startsWith('/') ? ` integrity="${INTEGRITY}"` : '');
    const src = link('images.js', IMAGES_SCRIPT, ` data-page="${inAttribute(pageData(page, context))}"`, integrity);
    if (mayNeedHash && !integrity(src)) add('', RETRY_SCRIPT);
  }
  if (offline !== 'no') {
    const url = publish(SITE_WORKER, ready(SITE_WORKER));
    const worker = attributesText({ 'data-worker': offline === 'our worker' ? url : undefined });
    link('offline.js', ready('offline.js'), worker, () => ' async');
  }
  for (const [tag, content] of csp.allowing(inlineTexts)) {
    page.setAttribute(tag, 'content', escapePolicy(content));
  }
}
