const watched = new WeakSet<Document>();

/** A custom element is defined for one window only, but keeps its class when it moves. So it visits ours. */
function upgrade(element: Element): void {
  const { parentNode, nextSibling, ownerDocument } = element;
  const hasOwnDefinition = ownerDocument.defaultView?.customElements.get('mri-img');
  if (element.shadowRoot || hasOwnDefinition || !parentNode) return;
  customElements.upgrade(document.adoptNode(element));
  parentNode.insertBefore(element, nextSibling);
}

function upgradeWithin(node: Node): void {
  if (node.nodeType !== Node.ELEMENT_NODE && node.nodeType !== Node.DOCUMENT_NODE) return;
  if ((node as Element).localName === 'mri-img') upgrade(node as Element);
  for (const element of (node as Element).querySelectorAll('mri-img')) upgrade(element);
}

export function watchDocument(other: Document): void {
  upgradeWithin(other);
  if (watched.has(other)) return;
  watched.add(other);
  new MutationObserver((records) => {
    for (const { addedNodes } of records) addedNodes.forEach(upgradeWithin);
  }).observe(other, { childList: true, subtree: true });
}
