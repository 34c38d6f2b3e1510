/** On each element that a run adds, so that the next can take it out again. */
export const MARKUP_ATTRIBUTE = 'data-mri';
/** On an element that was an `<img>`. */
export const TAKEN_OVER_ATTRIBUTE = 'data-mri-img';
