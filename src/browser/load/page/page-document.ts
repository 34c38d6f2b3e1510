/** Absent in a worker, and in Node. */
export const pageDocument = globalThis.document as Document | undefined;

/** A page may be opened as `https://user:password@host/`, but `fetch()` refuses such a URL. The browser remembers the login. */
export const withoutLogin = (url: string): string => url.replace(/^(\w+:\/\/)[^/]*@/, '$1');

export const absolute = (url: string): string =>
  new URL(url, withoutLogin(pageDocument?.baseURI ?? location.href)).href;
