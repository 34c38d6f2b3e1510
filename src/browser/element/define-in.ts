/**
 * Makes the tag work in another document of this origin that has no script of its own, such as a window that a portal
 * renders into. The page's own frames and picture-in-picture windows need no call.
 */
export async function defineIn(other: Document): Promise<void> {
  const { watchDocument } = await import('./other-documents.js');
  if (other !== document) watchDocument(other);
}
