/** Fewer files than this are fetched singly, which HTTP caches handle best. */
export const MIN_BATCH = 4;
/** Up to this many single files arrive sooner than a pack that has to be asked about first. */
export const MAX_SINGLES = 48;
/** Enough to keep a phone's line busy while the question is on its way. */
const SINGLES_BEFORE_A_WALL = 16;

/** How many of a batch's first files are fetched singly, while it is not known what the host can do. */
export const headStart = (count: number): number => (count <= MAX_SINGLES ? count : SINGLES_BEFORE_A_WALL);
