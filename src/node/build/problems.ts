import { MriError, type ErrorCode } from '../../core/mri-error.js';

export interface Problem {
  readonly code: ErrorCode;
  /** Relative to the folder that was read. */
  readonly file: string;
  readonly message: string;
}

/** A source that no name leads to. */
export interface LeftOut {
  readonly file: string;
  /** A few words, or the code of the error or warning that says more. */
  readonly reason: string;
}

/** An error's message without its code, for a report that gives the code itself. */
export const reasonOf = ({ message }: Error): string => message.replace(/^\[.*?\] /, '');

const byFile = <T extends { file: string }>(list: readonly T[]): T[] =>
  list.toSorted((a, b) => (a.file < b.file ? -1 : Number(a.file > b.file)));

export class Problems {
  readonly errors: Problem[] = [];
  readonly warnings: Problem[] = [];

  readonly #leftOut: LeftOut[] = [];
  readonly #reported = new Set<string>();

  /** A file that two names share fails for both, and is reported once. */
  error(code: ErrorCode, file: string, message: string): void {
    if (this.#reported.has(file + message)) return;
    this.#reported.add(file + message);
    this.errors.push({ code, file, message });
    if (code !== 'output-conflict') this.skip(file, code);
  }

  warn(code: ErrorCode, file: string, message: string): void {
    this.warnings.push({ code, file, message });
  }

  /** Leaves a file out with a warning. */
  leaveOut(code: ErrorCode, file: string, message: string): void {
    this.warn(code, file, message);
    this.skip(file, code);
  }

  /** Leaves a file out, and only counts it. */
  skip(file: string, reason: string): void {
    this.#leftOut.push({ file, reason });
  }

  get leftOut(): LeftOut[] {
    return byFile(this.#leftOut);
  }

  /** Anything but our own errors comes from a decoder. A failure to write is not one file's problem, and is thrown on. */
  caught(file: string, error: unknown): undefined {
    const { message, syscall, path } = error as NodeJS.ErrnoException;
    if (error instanceof MriError) {
      this.error(error.code, file, reasonOf(error));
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
    return { errors: byFile(this.errors), warnings: byFile(this.warnings) };
  }
}
