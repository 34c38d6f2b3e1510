import { h } from 'vue';

/**
 * Vue sets attributes in their order, and a browser may start on `src` before it has seen `loading` or `srcset`.
 * @param {import('./attributes.js').Attributes} attributes
 */
const withSrcLast = ({ src, ...others }) => ({ ...others, src });

/** @param {import('./attributes.js').ImageAttributes} props */
export function MriImage({ host, img, sources }) {
  const child = h('img', withSrcLast(img));
  const picture = sources && h('picture', [...sources.map((source) => h('source', source)), child]);
  return h('mri-img', host, [picture ?? child]);
}

MriImage.props = ['host', 'img', 'sources'];
