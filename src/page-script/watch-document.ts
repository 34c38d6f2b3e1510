// Finds every tag that may show a picture, whoever made it, before the browser fetches what the tag names.
import { memo } from '../core/helpers/memo.js';
import { LISTINGS_ATTRIBUTE, type Listings } from '../core/protocol/site-listing.js';
import type { Placements } from '../measure/ancestry.js';
import { AdoptedImage, awaited, images, pending } from './adopted-image.js';
import { Background, backgrounds, type User } from './backgrounds.js';
import { holdFonts } from './hold-fonts.js';
import { realValue, restore } from './overrides.js';
import { addListings, loadManifest } from './pictures.js';
import { adoptPoster } from './posters.js';
import { adoptRule, adoptSheet } from './style-sheets.js';
import { wrapMethod, wrapSetter } from './wrap.js';

const RELEVANT = 'img,source,video,style,link,[style*="url("]';
const OBSERVED = { childList: true, subtree: true, attributes: true };
/** For this many frames we look for a style sheet that is on its way. */
const SHEET_FRAMES = 300;

const changed = new Set<Element>();
const knownSheets = new WeakSet<CSSStyleSheet>();
let isFlushDue = false;
let isParsing = document.readyState === 'loading';
/** Page code has made some of the changed tags. The parser's own are listed in the page, and never wait for the manifest. */
let isByScript = false;
/** Selectors may match other elements now. */
let hasTreeChanged = false;
/** The parser has only paused, perhaps inside an element whose size depends on what follows. */
let isMidStream = false;

function flushSoon(): void {
  if (!isFlushDue) queueMicrotask(flush);
  isFlushDue = true;
}

export function schedule(tag: Element): void {
  changed.add(tag);
  isByScript = true;
  flushSoon();
}

function rematch(): void {
  hasTreeChanged = true;
  flushSoon();
}

function addTree(node: Node): void {
  if ((node as Element).matches?.(RELEVANT)) changed.add(node as Element);
  for (const tag of (node as Element).querySelectorAll?.(RELEVANT) ?? []) changed.add(tag);
}

function note(records: MutationRecord[]): void {
  // The parser reports a parent and each of its children.
  const searched = new Set<Node | null>();
  for (const { target, attributeName, addedNodes, removedNodes } of records) {
    const isImage = images.has(target);
    if (attributeName === 'style' || (isImage && attributeName === 'src') || target.nodeName === 'STYLE') {
      changed.add(target as Element);
    }
    if (attributeName === 'href' && target.nodeName === 'LINK') changed.add(target as Element);
    hasTreeChanged ||= !isImage && attributeName !== 'style';
    for (const node of [...addedNodes, ...removedNodes]) {
      if (!searched.has(node.parentNode)) addTree(node);
      searched.add(node);
      isMidStream = isParsing && node.nodeName !== 'SCRIPT' && target.nodeName !== 'SCRIPT';
    }
  }
}

const observer = new MutationObserver((records) => {
  note(records);
  flush();
});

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
  return memo(images, tag, () => new AdoptedImage(tag as HTMLImageElement)).update(mayWait, batch);
}

function flush(): void {
  note(observer.takeRecords());
  const mayWait = isByScript || !isParsing;
  const batch = new Set([...changed].filter((tag) => tag.ownerDocument.defaultView));
  changed.clear();
  isFlushDue = isByScript = false;
  for (const tag of batch) {
    const listings = realValue(tag, LISTINGS_ATTRIBUTE);
    if (listings) addListings(JSON.parse(listings) as Listings);
    restore(tag, LISTINGS_ATTRIBUTE);
    const img = tag.localName === 'source' && tag.parentElement?.querySelector('img');
    if (img) batch.add(img);
  }
  // Those in the document go first, since one outside it may follow one of them.
  for (const tag of [...batch].sort((a, b) => +b.isConnected - +a.isConnected)) {
    if (adopt(tag as HTMLElement, mayWait, batch)) void loadManifest().then(() => schedule(tag));
  }
  const all = hasTreeChanged ? [...backgrounds] : [];
  for (const background of all) background.update();
  hasTreeChanged = isMidStream && all.length > 0;
  if (hasTreeChanged) requestAnimationFrame(finishStream);

  const known: Placements = new Map();
  const batchImages = [...batch].flatMap((tag) => images.get(tag) ?? []);
  const releaseFonts = isParsing && pending.size ? holdFonts() : undefined;
  const writes = [
    ...batchImages.map((image) => (releaseFonts && pending.has(image) ? image.resized(known) : image.measure(known))),
    ...(isMidStream ? [] : all).map((background) => background.measure(known)),
  ];
  for (const write of writes) write?.();
  releaseFonts?.();
  // These are our own changes.
  observer.takeRecords();
}

function finishStream(): void {
  note(observer.takeRecords());
  isMidStream = false;
  flush();
}

/** What these make starts its downloads in a microtask, so ours is queued before they run. */
function wrapMakers(): void {
  const watchResult = (self: Node, native: (...args: unknown[]) => unknown, ...args: unknown[]): unknown => {
    flushSoon();
    isByScript = true;
    const made = native(...args) as Node | undefined;
    if (made ?? !self.isConnected) addTree(made ?? self);
    return made;
  };
  wrapSetter(Element.prototype, 'innerHTML', watchResult);
  wrapSetter(ShadowRoot.prototype, 'innerHTML', watchResult);
  wrapMethod(Element.prototype, 'insertAdjacentHTML', watchResult);
  wrapMethod(Node.prototype, 'cloneNode', watchResult);
  wrapMethod(Document.prototype, 'importNode', watchResult);
  wrapMethod(Element.prototype, 'attachShadow', (host, native, init) => {
    const root = native(init) as ShadowRoot;
    if (host.localName !== 'mri-img') observer.observe(root, OBSERVED);
    return root;
  });
  wrapMethod(CSSStyleSheet.prototype, 'insertRule', (sheet, native, ...args) => {
    const index = native(...args) as number;
    if (sheet.ownerNode && `${args[0]}`.includes('url(')) {
      adoptRule(sheet.cssRules[index]!, true, rematch);
      rematch();
    }
    return index;
  });
}

export function watchDocument(): void {
  function hear(event: Event): void {
    const tag = event.target as HTMLLinkElement;
    images.get(tag)?.handleEvent(event);
    // The sheets that it imports have come now.
    if (tag.sheet && !isParsing) knownSheets.delete(tag.sheet);
    if (tag.sheet) schedule(tag);
  }
  document.addEventListener('load', hear, true);
  addEventListener('error', hear, true);
  document.addEventListener('readystatechange', () => {
    finishStream();
    isParsing = false;
  });
  wrapMakers();
  observer.observe(document, OBSERVED);
  addTree(document);
  isMidStream = isParsing;
  flush();
}
