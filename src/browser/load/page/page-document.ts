/** Absent in a worker, and in Node. */
export const pageDocument = globalThis.document as Document | undefined;

export const absolute = (url: string): string => new URL(url, pageDocument?.baseURI ?? location.href).href;
