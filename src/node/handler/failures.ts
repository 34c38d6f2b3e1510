import { openPixels } from '../build/read/open-pixels.js';
import type { SourceFile } from '../build/read/source-file.js';

/** Whether it tells of the machine, and so says nothing about the file. Native libraries give only a message. */
export const isOfMachine = (error: unknown): boolean =>
  !!(error as NodeJS.ErrnoException).syscall || /memory|alloc|thread|resource/i.test((error as Error).message);

/** Any failure may be a passing one, so a file counts as damaged only if it also fails a decode that takes little memory. */
export async function isDamaged(file: SourceFile): Promise<boolean> {
  try {
    await openPixels(file).resize(8, 8, { fit: 'fill' }).raw().toBuffer();
    return false;
  } catch (error) {
    return !isOfMachine(error);
  }
}

export const logFailure = (what: string, error: unknown): void => console.error('mri-img: %s failed:', what, error);
