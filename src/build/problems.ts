import { MriError, type ErrorCode } from '../core/mri-error.js';

export interface Problem {
  readonly code: ErrorCode;
  /** Relative to the folder that was read. */
  readonly file: string;
  readonly message: string;
}

export class Problems {
  readonly errors: Problem[] = [];
  readonly warnings: Problem[] = [];

  error(code: ErrorCode, file: string, message: string): void {
    this.errors.push({ code, file, message });
  }

  warn(code: ErrorCode, file: string, message: string): void {
    this.warnings.push({ code, file, message });
  }

  /** Anything but our own errors comes from a decoder. A failure to write is not one file's problem, and is thrown on. */
  caught(file: string, error: unknown): undefined {
    const { message, syscall, path } = error as NodeJS.ErrnoException;
    if (error instanceof MriError) {
      this.error(error.code, file, message.replace(/^\[.*?\] /, ''));
      return;
    }
    if (syscall && !path?.endsWith(file.split('/').at(-1)!)) throw error;
    this.error(
      'source-unreadable',
      file,
      `It cannot be read (${message.split('\n')[0]!.trim()}). Repair or remove it.`,
    );
  }

  /** In an order that does not depend on which file finished first. */
  sorted(): { errors: Problem[]; warnings: Problem[] } {
    const sort = (list: Problem[]): Problem[] => list.toSorted((a, b) => (a.file < b.file ? -1 : +(a.file > b.file)));
    return { errors: sort(this.errors), warnings: sort(this.warnings) };
  }
}
