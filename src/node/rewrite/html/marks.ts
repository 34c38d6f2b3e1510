/** On each element that a run adds, so that the next can take it out again. */
export const MARKUP_ATTRIBUTE = 'data-mri';
