// A content security policy in a header may block the inline script, and still allow the site's own files.
if (!('mriSite' in globalThis)) {
  const script = document.createElement('script');
  script.src = new URL('images.js', (document.currentScript as HTMLScriptElement).src).href;
  document.head.append(script);
}
export {};
