/** Shows what a server has written inside the element, as if that had no shadow root. */
export function showChildren(root: ShadowRoot): void {
  const slot = document.createElement('slot');
  root.replaceChildren(slot);
  slot.assign?.(...root.host.children);
}
