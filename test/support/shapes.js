/** A stroked icon like Lucide's, with a cross whose strokes overlap in its middle, and a dot that tells it apart. */
export const strokedIcon = (index) => `<!-- A licence -->
<svg class="icon-${index}" xmlns="http://www.w3.org/2000/svg" width="24" height="24" viewBox="0 0 24 24" fill="none" stroke="currentColor" stroke-width="4">
  <path d="M0 12h24" />
  <path d="M12 0v24" />
  <circle cx="22" cy="22" r="0.${index + 1}" />
</svg>`;

export const strokedSet = (count) =>
  Object.fromEntries(Array.from({ length: count }, (_, i) => [`s${i}a.svg`, strokedIcon(i)]));

export const svgIcon = (inside, attributes = '') =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="24" height="24" viewBox="0 0 24 24" ${attributes}>${inside}</svg>`;

/** Its centre has this colour. */
export const square = (fill = 'currentColor') => svgIcon(`<rect width="24" height="24" fill="${fill}"/>`);

export const iconTags = ({ href = 'ui/mri-manifest.json', script = 'mri-icon.js', worker = '' } = {}) =>
  `<link rel="mri-manifest" data-prefix="ui" href="${href}">` +
  (worker && `<link rel="mri-worker" href="${worker}">`) +
  `<script type="module" src="${script}"></script>`;

export const named = (name, attributes = '') => `<mri-img icon="ui:${name}" ${attributes}></mri-img>`;
