export { selectAppearance, type Appearance } from './appearance.js';
export type { Hint } from './hint.js';
export type { Manifest, ManifestImage, Variant } from './manifest.js';
export { MriError, type ErrorCode } from './mri-error.js';
export { parseManifest } from './parse-manifest.js';
export { requestSize, type Drawing, type Transform } from './request-size.js';
export { selectVariant } from './select-variant.js';
export type { Size } from './size.js';
export type { ProviderTemplate } from './written-entry.js';
