// Finds every tag that may show a picture, whoever made it, before the browser fetches what the tag names.
import { LISTINGS_ATTRIBUTE, type Listings } from '../../core/protocol/site-listing.js';
import { afterPaint } from '../load/page/after-paint.js';
import {
  awaited,
  imageOf,
  images,
  loadNow,
  pending,
  readThenWrite,
  watched,
  type AdoptedImage,
} from './adopted-image.js';
import { Background, backgrounds, type User } from './backgrounds.js';
import { holdFonts } from './hold-fonts.js';
import { listen, realValue } from './native.js';
import { restore } from './overrides.js';
import { addListings, loadManifest, pageData } from './pictures.js';
import { adoptPoster } from './posters.js';
import { adoptSheet } from './style-sheets.js';
import { checkNeedsSoon, UI_EVENTS } from './watch-need.js';

const STYLED = 'style,[style*="url("]';
const RELEVANT = 'img,source,video,link,' + STYLED;
/** For this many frames we look for a style sheet that is on its way. */
const SHEET_FRAMES = 300;

const script = document.currentScript;
const changed = new Set<Element>();
const knownSheets = new WeakSet<CSSStyleSheet>();
/** By their hosts. */
let shadowRoots: WeakMap<Node, ShadowRoot> | undefined;
let isFlushDue = false;
let isFlushing = false;
let isParsing = document.readyState === 'loading';
/** Page code has made some of the changed tags. The parser's own are listed in the page, and never wait for the manifest. */
let isByScript = false;
/** Selectors may match other elements now. */
let hasTreeChanged = false;
let hasNewStyles = false;
let hasRemovals = false;
/** The parser has only paused, perhaps inside an element whose size depends on what follows. */
let isMidStream = false;
/** Page code may notice any image that has not loaded. */
let awaitsAll = pageData.readsImages;

function flushSoon(): void {
  if (isFlushDue) return;
  isFlushDue = true;
  queueMicrotask(() => {
    isFlushDue = false;
    flush();
  });
}

function add(tag: Element): void {
  changed.add(tag);
  hasNewStyles ||= tag.matches(STYLED);
  // A `<source>` stands for the images of its `<picture>`.
  const picture = tag.localName === 'source' ? tag.parentElement : tag.localName === 'picture' && tag;
  for (const img of picture ? picture.querySelectorAll('img') : []) changed.add(img);
}

export function expectTags(): void {
  isByScript = true;
  flushSoon();
}

export function schedule(tag: Element): void {
  add(tag);
  expectTags();
}

export function rematch(): void {
  hasTreeChanged = true;
  flushSoon();
}

export function addTree(node: Node): void {
  for (const tag of [
    node,
    ...((node as Element).querySelectorAll?.(shadowRoots ? '*' : RELEVANT) ?? []),
  ] as Element[]) {
    const root = shadowRoots?.get(tag);
    if (tag.matches?.(RELEVANT)) add(tag);
    if (root) addTree(root);
  }
}

/** Returns whether there were any. */
function note(records = observer.takeRecords()): boolean {
  // The parser reports a parent and each of its children.
  const searched = new Set<Node | null>();
  for (const { target, attributeName: name, addedNodes, removedNodes } of records) {
    const image = images.get(target);
    const isRelevant = /^(style|src|href|type)$/.test(name!) && (target as Element).matches(RELEVANT);
    if (isRelevant || /^(STYLE|PICTURE)$/.test(target.nodeName)) add(target as Element);
    if (name === 'crossorigin' || name === 'referrerpolicy') image?.willChange();
    hasTreeChanged ||= !image && name !== 'style';
    hasRemovals ||= !!removedNodes[0];
    for (const node of addedNodes) {
      // That inline script tries ours again if a CSP has blocked it. Another CSP would report the inline one.
      if (
        node.previousSibling === script &&
        (node as Element).matches?.('[data-mri-added]:not([src],[data-src],link)')
      ) {
        (node as Element).remove();
      }
      if (!searched.has(node.parentNode)) addTree(node);
      searched.add(node);
      isMidStream = isParsing && node.nodeName !== 'SCRIPT' && target.nodeName !== 'SCRIPT';
    }
  }
  return !!records[0];
}

const observer = new MutationObserver((records) => {
  note(records);
  flush();
});

/** Call it before page code reads the layout. */
export function beforeLayout(): void {
  if (isFlushing) return;
  if (note()) flushSoon();
  if (hasNewStyles) flush((tag) => tag.isConnected);
}

/** Call it before page code asks about an image. That image can no longer wait, and the browser then has the answer. */
export function demand(img: HTMLImageElement): AdoptedImage | undefined {
  if (note()) flushSoon();
  awaited.add(img);
  if (changed.has(img)) flush((tag) => tag.isConnected || tag === img);
  const image = images.get(img);
  image?.start(new Map())?.();
  return image;
}

export function awaitAll(): void {
  if (!awaitsAll) for (const { img } of pending) schedule(img);
  awaitsAll = true;
}

/** A sheet applies before its `load` event, so each frame looks for it first. */
function awaitSheet(link: HTMLLinkElement, frames = SHEET_FRAMES): void {
  if (link.sheet) schedule(link);
  else if (frames && link.isConnected) requestAnimationFrame(() => awaitSheet(link, frames - 1));
}

/** Returns whether it waits for the manifest. */
function adopt(tag: HTMLElement, mayWait: boolean, batch: ReadonlySet<Element>): boolean {
  const { sheet, rel } = tag as HTMLLinkElement;
  if (sheet && !knownSheets.has(sheet)) {
    knownSheets.add(sheet);
    adoptSheet(sheet, mayWait, rematch);
    hasTreeChanged = true;
  } else if (!sheet && rel === 'stylesheet') awaitSheet(tag as HTMLLinkElement);
  if (realValue(tag, 'style')) {
    const findUsers = (): User[] | undefined => (tag.isConnected ? [[tag]] : undefined);
    if (Background.adopt(tag.style, document.baseURI, findUsers, mayWait, rematch)) hasTreeChanged = true;
  }
  if (tag.localName === 'video') return adoptPoster(tag, mayWait);
  if (tag.localName !== 'img') return false;
  if (realValue(tag, 'onload')) awaited.add(tag);
  return imageOf(tag as HTMLImageElement).update(mayWait, batch);
}

/** The window's `load` must wait for these, and it may come before the first frame. */
function startDue(all: Iterable<AdoptedImage>): void {
  const isBeforeLoad = document.readyState === 'interactive';
  if (isParsing && !isBeforeLoad) return;
  const isDue = (image: AdoptedImage): unknown => awaitsAll || image.isAwaited || (isBeforeLoad && image.isInView);
  const due = [...all].filter((image) => pending.has(image) && isDue(image));
  if (isBeforeLoad) loadNow(due);
  else if (due[0]) void afterPaint().then(() => loadNow(due.filter((image) => pending.has(image))));
}

/** In the middle of page code, tags outside the document wait for the microtask, since that code may yet attach them. */
function flush(takes = (_tag: Element): boolean => true): void {
  note();
  isFlushing = true;
  const mayWait = isByScript || !isParsing;
  const batch = new Set(
    [...changed].filter((tag) => takes(tag) && changed.delete(tag) && tag.ownerDocument.defaultView),
  );
  for (const { img, isInDocument } of hasRemovals ? watched : []) if (!isInDocument) batch.add(img);
  isByScript &&= changed.size > 0;
  hasRemovals = hasNewStyles = false;
  for (const tag of batch) {
    const listings = realValue(tag, LISTINGS_ATTRIBUTE);
    if (listings) addListings(JSON.parse(listings) as Listings);
    restore(tag, LISTINGS_ATTRIBUTE);
  }
  // Those in the document go first, since one outside it may follow one of them.
  for (const tag of [...batch].sort((a, b) => +b.isConnected - +a.isConnected)) {
    if (adopt(tag as HTMLElement, mayWait, batch)) void loadManifest().then(() => schedule(tag));
  }
  const all = hasTreeChanged ? [...backgrounds] : [];
  for (const background of all) background.update();
  hasTreeChanged = isMidStream && all.length > 0;
  if (hasTreeChanged) requestAnimationFrame(finishStream);

  const batchImages = [...batch].flatMap((tag) => images.get(tag) ?? []);
  const releaseFonts = isParsing && pending.size ? holdFonts() : undefined;
  readThenWrite([...batchImages, ...(isMidStream ? [] : all)], (each, known) =>
    releaseFonts && pending.has(each as AdoptedImage) ? (each as AdoptedImage).resized(known) : each.measure(known),
  );
  startDue(isParsing ? pending : batchImages);
  releaseFonts?.();
  checkNeedsSoon();
  // These are our own changes.
  observer.takeRecords();
  isFlushing = false;
}

function finishStream(): void {
  note();
  isMidStream = false;
  flush();
}

function hear(event: Event): void {
  const tag = event.target as HTMLLinkElement;
  images.get(tag)?.hear(event);
  // The sheets that it imports have come now.
  if (tag.sheet && !isParsing) knownSheets.delete(tag.sheet);
  if (tag.sheet) schedule(tag);
}

/** Neither mutation records nor these events leave a shadow root. */
export function observeRoot(root: Document | ShadowRoot): void {
  if ('host' in root) (shadowRoots ??= new WeakMap()).set(root.host, root);
  observer.observe(root, { childList: true, subtree: true, attributes: true });
  for (const type of ['load', 'error']) listen.call(root, type, hear, true);
  for (const type of UI_EVENTS) listen.call(root, type, checkNeedsSoon, true);
}

export function watchDocument(): void {
  addEventListener('error', hear, true);
  // Pinch zoom, too.
  for (const type of UI_EVENTS) visualViewport!.addEventListener(type, checkNeedsSoon);
  document.addEventListener('readystatechange', () => {
    finishStream();
    isParsing = false;
  });
  observeRoot(document);
  addTree(document);
  isMidStream = isParsing;
  flush();
}
