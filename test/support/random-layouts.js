// Random mixes of parents, attributes and CSS, to be given to <img> and <mri-img> alike.

const SIBLING = '<div style="width:90px;height:70px"></div>';

/** Each wraps its content. `pick` chooses one of its arguments. */
const PARENTS = {
  block: (inner, pick) =>
    `<div style="${pick('', '', 'width:150px', 'padding:10px', 'text-align:center')}">${inner}</div>`,
  row: (inner, pick) =>
    `<div style="display:flex;${pick('', '', 'align-items:center', 'align-items:start', 'flex-wrap:wrap', 'height:160px')}">${inner}${pick('', SIBLING)}</div>`,
  column: (inner, pick) =>
    `<div style="display:flex;flex-direction:column;${pick('', '', 'align-items:center', 'align-items:start', 'height:160px')}">${inner}${pick('', SIBLING)}</div>`,
  grid: (inner, pick) =>
    `<div style="display:grid;${pick('', 'grid-template-columns:1fr 1fr', 'grid-template-columns:1fr 1fr', 'grid-template-columns:auto 1fr', 'grid-template-columns:repeat(2,minmax(0,1fr))')};${pick('', '', '', 'place-items:center', 'height:300px')}">${inner}${pick('', SIBLING)}</div>`,
  table: (inner, pick) =>
    `<table style="${pick('', 'width:100%', 'width:100%;table-layout:fixed')}"><tr><td>${inner}</td>${pick('', `<td>${SIBLING}</td>`)}</tr></table>`,
  float: (inner, pick) => `<div style="float:${pick('left', 'right')};${pick('', '', 'width:40%')}">${inner}</div>`,
  shrinkToFit: (inner, pick) => `<div style="${pick('display:inline-block', 'width:fit-content')}">${inner}</div>`,
  fixedHeight: (inner, pick) => `<div style="position:relative;height:${pick(60, 240)}px">${inner}</div>`,
  aspectRatio: (inner, pick) =>
    `<div style="position:relative;aspect-ratio:${pick('16/9', '1')};${pick('', '', 'display:grid', 'display:flex')}">${inner}</div>`,
};

/** One declaration, or none, is taken from each list. The number is the chance in percent that one is. */
const STYLES = [
  [45, 'display:block', 'display:block', 'display:block', 'display:inline-block', 'display:inline'],
  [45, 'width:100%', 'width:100%', 'width:50%', 'width:auto', 'width:120px', 'width:320px'],
  [55, 'height:auto', 'height:auto', 'height:auto', 'height:100%', 'height:80px'],
  [50, 'max-width:100%', 'max-width:100%', 'max-width:100%', 'max-width:60%', 'max-width:140px'],
  [12, 'max-height:50px', 'max-height:100%'],
  [8, 'min-width:0', 'min-width:260px', 'min-height:130px'],
  [10, 'aspect-ratio:1', 'aspect-ratio:16/9'],
  [15, 'padding:4px;border:1px solid'],
  [30, 'box-sizing:border-box'],
  [12, 'margin:auto', 'margin:0 auto', 'margin:6px'],
  [12, 'position:absolute;inset:0', 'position:absolute;top:0;left:0', 'float:left'],
  [10, 'flex:1', 'flex:none', 'align-self:center', 'align-self:stretch'],
];

/** `images` are `{ src, width, height }`. Each layout gives its markup for a tag's name. */
export function randomLayouts(seed, count, images) {
  let state = (Math.abs(seed) % 2147483646) + 1;
  const below = (limit) => Math.floor(((state = (state * 48271) % 2147483647) / 2147483647) * limit);
  const pick = (...choices) => choices[below(choices.length)];
  below(1);

  return Array.from({ length: count }, () => {
    const { src, width, height } = pick(...images);
    const natural = `width="${width}" height="${height}"`;
    const attributes = pick('', '', '', natural, natural, 'width="300"', 'height="60"', 'width="48" height="48"');
    const style = STYLES.flatMap(([chance, ...choices]) => (below(100) < chance ? pick(...choices) : [])).join(';');
    let html = `<TAG src="${src}" alt="" ${attributes} style="${style}"></TAG>`;
    for (let depth = pick(1, 2); depth > 0; depth--) html = pick(...Object.values(PARENTS))(html, pick);
    html = `<section style="position:relative;display:flow-root;width:${pick(120, 300, 500, 800)}px">${html}</section>`;
    return (tag) => html.replaceAll('TAG', tag);
  });
}

/** An element's border box, from the corner of its section. */
export function boxOf(element) {
  const { x, y, width, height } = element.getBoundingClientRect();
  const outer = element.closest('section').getBoundingClientRect();
  return [x - outer.x, y - outer.y, width, height];
}
