// Our values for a tag's attributes, over the author's. Both are kept in the tag, so that a clone of it has them too.
import { AUTHORED_PREFIX, OVERRIDES_ATTRIBUTE } from '../../core/protocol/site-listing.js';
import { realValue, setRealValue } from './native.js';

const overridesOf = (tag: Element): string[] => realValue(tag, OVERRIDES_ATTRIBUTE)?.split(' ') ?? [];

export const isOverridden = (tag: Element, name: string): boolean => overridesOf(tag).includes(name);

/** The attribute that holds the author's value for this one. */
export const authoredName = (tag: Element, name: string): string =>
  isOverridden(tag, name) ? AUTHORED_PREFIX + name : name;

export const authoredValue = (tag: Element, name: string): string | null => realValue(tag, authoredName(tag, name));

export function override(tag: Element, name: string, value: string | null): void {
  if (!isOverridden(tag, name)) {
    setRealValue(tag, AUTHORED_PREFIX + name, realValue(tag, name));
    setRealValue(tag, OVERRIDES_ATTRIBUTE, [...overridesOf(tag), name].join(' '));
  }
  setRealValue(tag, name, value);
}

export function restore(tag: Element, name: string): void {
  if (!isOverridden(tag, name)) return;
  const others = overridesOf(tag).filter((each) => each !== name);
  setRealValue(tag, name, authoredValue(tag, name));
  setRealValue(tag, AUTHORED_PREFIX + name, null);
  setRealValue(tag, OVERRIDES_ATTRIBUTE, others.join(' ') || null);
}

/** Serialised HTML, with the author's values in its tags. A browser writes every attribute in this one form. */
export const authoredHtml = (html: string): string =>
  html.replace(/<\w[^\s>]*(?: [^\s=>]+="[^"]*")+>/g, (tag) => {
    const valueOf = (name: string): string | undefined => tag.split(` ${name}="`)[1]?.split('"')[0];
    const names = valueOf(OVERRIDES_ATTRIBUTE)?.split(' ');
    if (!names) return tag;
    return tag.replace(/ ([^\s=>]+)="[^"]*"/g, (attribute, name: string) => {
      if (name.startsWith(AUTHORED_PREFIX)) return attribute.replace(AUTHORED_PREFIX, '');
      return name === OVERRIDES_ATTRIBUTE || names.includes(name) ? '' : attribute;
    });
  });
