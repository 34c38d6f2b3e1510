import { hash } from 'node:crypto';
import { escapeHtml } from '../../markup/html.js';
import { attribute, isLink, keyword, type ParsedPage, type Tag } from './parsed-page.js';

type Kind = 'script' | 'style' | 'connect';

interface Policy {
  readonly tag: Tag;
  /** Each is a name and its sources. */
  readonly directives: string[][];
}

export const directivesIn = (content = ''): string[][] => content.split(';').map((each) => each.trim().split(/\s+/));

/** For an attribute in double quotes. Its own quotes stay as authors write them. */
export const escapePolicy = (text: string): string => escapeHtml(text).replaceAll('&#39;', "'");

export const policyText = (directives: string[][]): string => directives.map((each) => each.join(' ')).join('; ');

/** As a policy lists an inline element's text, whose line ends the browser has made alike. */
export const policyHash = (text: string): string =>
  `'sha256-${hash('sha256', text.replace(/\r\n?/g, '\n'), 'base64')}'`;

/** The directives that some browser applies to elements of this kind. */
function governing({ directives }: Policy, kind: Kind): string[][] {
  const named = (name: string): string[] | undefined => directives.find(([each]) => each!.toLowerCase() === name);
  return [named(`${kind}-src-elem`), named(`${kind}-src`) ?? named('default-src')].filter((each) => !!each);
}

const lists = (directive: string[], source: RegExp): boolean => directive.some((each) => source.test(each));

/** A nonce or a hash turns `'unsafe-inline'` off. */
const allowsInline = (directive: string[], kind: Kind): boolean =>
  lists(directive, /^'unsafe-inline'$/i) &&
  !lists(directive, kind === 'script' ? /^'(nonce-|sha\d|strict-dynamic)/i : /^'(nonce-|sha\d)/i);

/** What a page shows of its content security policy: its `<meta>` tags, and the nonces of one that comes in a header. */
export class ContentSecurityPolicy {
  readonly #page: ParsedPage;
  readonly #policies: Policy[];

  constructor(page: ParsedPage) {
    this.#page = page;
    this.#policies = page.tags
      .filter((tag) => tag.tagName === 'meta' && keyword(tag, 'http-equiv') === 'content-security-policy')
      .map((tag) => ({
        tag,
        directives: directivesIn(attribute(tag, 'content')),
      }));
  }

  /** The directive of each policy that a current browser applies. */
  #applied(kind: Kind): string[][] {
    return this.#policies.flatMap((policy) => governing(policy, kind).slice(0, 1));
  }

  /** Whether a `<meta>` has a say in this kind of element. */
  governs(kind: Kind): boolean {
    return this.#applied(kind).length > 0;
  }

  /** The author wants none of this kind at all. */
  forbids(kind: Kind): boolean {
    return this.#applied(kind).some(([, ...sources]) => sources.every((each) => /^'none'$/i.test(each)));
  }

  allowsInline(kind: Kind): boolean {
    return this.#applied(kind).every((directive) => allowsInline(directive, kind));
  }

  /** Whether the site's own files need no nonce and no hash. */
  allowsOwnFiles(kind: Kind, sources = /^('self'|\*)$/i): boolean {
    const isStrict = (directive: string[]): boolean => kind === 'script' && lists(directive, /^'strict-dynamic'$/i);
    return this.#applied(kind).every((directive) => !isStrict(directive) && lists(directive.slice(1), sources));
  }

  /** The same, where any host that is named may be the site's. */
  mayAllowOwnFiles(kind: Kind): boolean {
    return this.allowsOwnFiles(kind, /^('self'|[^'])/i);
  }

  /** The page's nonce for this kind, as an attribute after a space. It may be a mark that a server fills in. */
  nonce(kind: Kind): string {
    const model = this.#nonceModel(kind);
    return model ? this.#page.copyAttributes(model, ['nonce']) : '';
  }

  /** Each `<meta>` that must change for inline scripts with these texts to run, with its new content. */
  allowing(scripts: readonly string[]): [Tag, string][] {
    return this.#policies.flatMap((policy): [Tag, string][] => {
      const blocking = governing(policy, 'script').filter((directive) => !allowsInline(directive, 'script'));
      const directives = policy.directives.map((each) =>
        blocking.includes(each) ? [...each, ...scripts.map(policyHash)] : each,
      );
      return blocking.length && scripts.length ? [[policy.tag, policyText(directives)]] : [];
    });
  }

  #nonceModel(kind: Kind): Tag | undefined {
    const isOfKind = (tag: Tag): boolean => tag.tagName === kind || (kind === 'style' && isLink(tag, 'stylesheet'));
    return this.#page.tags.find((tag) => isOfKind(tag) && attribute(tag, 'nonce'));
  }
}
