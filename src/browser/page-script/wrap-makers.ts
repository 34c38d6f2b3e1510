// The ways to make tags and styles that a `MutationObserver` would hear of too late, or not at all.
import { adoptRule } from './style-sheets.js';
import { addTree, beforeLayout, expectTags, observeRoot, rematch } from './watch-document.js';
import { wrapGetter, wrapMethod, wrapSetter } from './wrap.js';

type Native = (...args: unknown[]) => unknown;

/** What these make starts its downloads in a microtask, so ours is queued before they run. */
function watchResult(self: Node, native: Native, ...args: unknown[]): unknown {
  expectTags();
  const made = native(...args) as Node | undefined;
  if (made ?? !self.isConnected) addTree(made ?? self);
  return made;
}

/** A layout fetches the backgrounds that it meets. */
function swapFirst(_self: unknown, native: Native, ...args: unknown[]): unknown {
  beforeLayout();
  return native(...args);
}

export function wrapMakers(): void {
  const { prototype: element } = Element;
  for (const name of ['innerHTML', 'outerHTML']) {
    for (const owner of [element, ShadowRoot.prototype]) wrapSetter<Node>(owner, name, watchResult);
  }
  wrapMethod(element, 'insertAdjacentHTML', watchResult);
  wrapMethod(Node.prototype, 'cloneNode', watchResult);
  wrapMethod(Document.prototype, 'importNode', watchResult);
  wrapMethod(element, 'attachShadow', (host, native, init) => {
    const root = native(init) as ShadowRoot;
    if (host.localName !== 'mri-img') observeRoot(root);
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
  for (const side of ['Width', 'Height', 'Top', 'Left']) {
    wrapGetter(HTMLElement.prototype, 'offset' + side, swapFirst);
    for (const kind of ['client', 'scroll']) wrapGetter(element, kind + side, swapFirst);
  }
  wrapMethod(element, 'getBoundingClientRect', swapFirst);
  wrapMethod(window, 'getComputedStyle', swapFirst);
}
