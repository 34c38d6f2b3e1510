/** Each code has an entry in docs/reference/errors.md. */
export type ErrorCode =
  | 'bad-option'
  | 'bad-request'
  | 'manifest-unavailable'
  | 'manifest-invalid'
  | 'manifest-entry'
  | 'limit'
  | 'image-unavailable'
  | 'worker-unavailable'
  | 'worker-conflict'
  | 'source-unreadable'
  | 'source-unsupported'
  | 'name-conflict'
  | 'size-mismatch'
  | 'ungrouped'
  | 'text-colour'
  | 'output-conflict'
  | 'unknown-icon'
  | 'dropped-name'
  | 'missing-file';

export class MriError extends Error {
  override name = 'MriError';
  declare readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, cause?: unknown) {
    super(`[${code}] ${message}`, cause ? { cause } : undefined);
    this.code = code;
  }
}
