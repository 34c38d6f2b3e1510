export const PACK_DATABASE = 'mri-packs';

/** Storage may hang, and the network is always an alternative. */
export const PACKS_PATIENCE_MS = 1000;
