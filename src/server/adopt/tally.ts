import type { SourceFile } from '../../build/read/source-file.js';
import type { AdoptResult, PhoneBytes } from './options.js';

/** Counts what a run did with each picture. */
export class Tally {
  icons = 0;
  readonly #improved = new Map<string, PhoneBytes>();
  readonly #leftAlone = new Map<string, AdoptResult['leftAlone'][number]>();

  /** A picture that is used twice counts at its larger size. */
  improve({ path }: SourceFile, bytes: PhoneBytes): void {
    if (bytes.after > (this.#improved.get(path)?.after ?? 0)) this.#improved.set(path, bytes);
  }

  leave(file: string, reason: string): undefined {
    this.#leftAlone.set(`${file}\n${reason}`, { file, reason });
  }

  get result(): Pick<AdoptResult, 'pictures' | 'icons' | 'phone' | 'leftAlone'> {
    const sum = (field: keyof PhoneBytes): number =>
      [...this.#improved.values()].reduce((total, bytes) => total + bytes[field], 0);
    return {
      pictures: this.#improved.size,
      icons: this.icons,
      phone: { before: sum('before'), after: sum('after') },
      leftAlone: [...this.#leftAlone.keys()].sort().map((key) => this.#leftAlone.get(key)!),
    };
  }
}
