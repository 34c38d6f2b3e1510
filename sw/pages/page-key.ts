/** Parameters that analytics and advertising add to links, and that never choose the page. */
const TRACKING =
  /^(utm_\w+|(fb|g|d|ms|tt|tw|y)cl(id|kid)|[gw]braid|gad_\w+|gclsrc|srsltid|_ga|_gl|mc_[ce]id|_hs(enc|mi)|igsh(id)?|li_fat_id|mkt_tok|(mtm|pk)_(campaign|source|medium|kwd|keyword|content|cid))(=|$)/i;

/** The URL under which a page is kept. Edits the query as text, so that the other parameters stay as they are. */
export function pageKey(url: string): string {
  const parsed = new URL(url);
  const parameters = parsed.search.slice(1).split('&');
  parsed.search = parameters.filter((each) => !TRACKING.test(each)).join('&');
  parsed.hash = '';
  return parsed.href;
}
