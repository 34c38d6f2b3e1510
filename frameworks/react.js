import { createElement } from 'react';

/** @typedef {import('./attributes.js').Attributes} Attributes */

/** @type {Record<string, string>} */
const PROP_NAMES = {
  class: 'className',
  crossorigin: 'crossOrigin',
  fetchpriority: 'fetchPriority',
  referrerpolicy: 'referrerPolicy',
  srcset: 'srcSet',
};

/** A semicolon in quotes or brackets, as in a `data:` URL, does not end it. */
const DECLARATION = /([\w-]+)\s*:((?:"[^"]*"|'[^']*'|\([^)]*\)|[^;])+)/g;

/** @param {string} name */
const toStyleName = (name) =>
  name.startsWith('--') ? name : name.replace(/-(\w)/g, (_, letter) => letter.toUpperCase());

/** @param {Attributes[string]} text */
const toStyle = (text = '') =>
  Object.fromEntries([...`${text}`.matchAll(DECLARATION)].map(([, name, value]) => [toStyleName(name), value.trim()]));

/** @param {Attributes} attributes */
const toProps = ({ style, ...others }) => ({
  ...Object.fromEntries(Object.entries(others).map(([name, value]) => [PROP_NAMES[name] ?? name, value])),
  ...(style && { style: toStyle(style) }),
});

/** @param {import('./react.js').MriImageProps} props */
export function MriImage({ host, img, sources, className, style, ...others }) {
  const child = createElement('img', toProps(img));
  const choices = sources?.map((source) => createElement('source', toProps(source)));
  const props = {
    ...host,
    class: [host.class, className].filter(Boolean).join(' ') || undefined,
    style: { ...toStyle(host.style), ...style },
    ...others,
  };
  return createElement('mri-img', props, choices ? createElement('picture', null, ...choices, child) : child);
}
