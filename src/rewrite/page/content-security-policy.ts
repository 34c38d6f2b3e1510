import { hash } from 'node:crypto';
import { escapeHtml } from '../../server/html.js';
import { setOwnAttributes } from '../site/undo-edits.js';
import { attribute, isLink, keyword, type ParsedPage, type Tag } from './parsed-page.js';

type Kind = 'script' | 'style';

interface Policy {
  readonly tag: Tag;
  /** Each is a name and its sources. */
  readonly directives: string[][];
  isChanged?: boolean;
}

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
        directives: (attribute(tag, 'content') ?? '').split(';').map((each) => each.trim().split(/\s+/)),
      }));
  }

  /** Whether a `<meta>` has a say in this kind of element. */
  governs(kind: Kind): boolean {
    return this.#policies.some((policy) => governing(policy, kind).length);
  }

  /** The author wants none of this kind at all. */
  forbids(kind: Kind): boolean {
    const isNone = ([, ...sources]: string[]): boolean => sources.every((each) => /^'none'$/i.test(each));
    return this.#policies.some((policy) => governing(policy, kind).slice(0, 1).some(isNone));
  }

  /** A script from the site's own files would need a nonce or a hash. */
  get blocksOwnScripts(): boolean {
    const blocks = (directive: string[]): boolean =>
      lists(directive, /^'strict-dynamic'$/i) || !lists(directive.slice(1), /^('self'|[^'])/i);
    return this.#policies.some((policy) => governing(policy, 'script').slice(0, 1).some(blocks));
  }

  /** Some inline styles are allowed by their hashes, which a change would break. */
  get hashesStyles(): boolean {
    return this.#policies.some(({ directives }) =>
      directives.some((each) => /^(style|default)-src/i.test(each[0]!) && lists(each, /^'sha\d/i)),
    );
  }

  /** The page's nonce for this kind, as an attribute after a space. It may be a mark that a server fills in. */
  nonce(kind: Kind): string {
    const model = this.#nonceModel(kind);
    return model ? this.#page.copyAttributes(model, ['nonce']) : '';
  }

  /** Lets an inline element with this text and the page's nonce run, and nothing else. `save()` writes the change. */
  allow(kind: Kind, text: string): void {
    const model = this.#nonceModel(kind);
    const nonce = model && `'nonce-${attribute(model, 'nonce')}'`;
    const source = policyHash(text);
    for (const policy of this.#policies) {
      for (const directive of governing(policy, kind)) {
        if (allowsInline(directive, kind) || directive.some((each) => [nonce, source].includes(each))) continue;
        directive.push(source);
        policy.isChanged = true;
      }
    }
  }

  save(): void {
    for (const { tag, directives } of this.#policies.filter(({ isChanged }) => isChanged)) {
      const content = directives.map((each) => each.join(' ')).join('; ');
      setOwnAttributes(this.#page, tag, { content: escapeHtml(content).replaceAll('&#39;', "'") });
    }
  }

  #nonceModel(kind: Kind): Tag | undefined {
    const isOfKind = (tag: Tag): boolean => tag.tagName === kind || (kind === 'style' && isLink(tag, 'stylesheet'));
    return this.#page.tags.find((tag) => isOfKind(tag) && attribute(tag, 'nonce'));
  }
}
