import type { SourceFile } from '../../build/read/source-file.js';
import { memo } from '../../core/helpers/memo.js';
import type { Size } from '../../core/helpers/size.js';
import type { AdoptResult, PhoneBytes } from './options.js';

/** What a phone fetches for one picture, before and after. */
export interface Saving extends PhoneBytes {
  /** Absent where it still needs the original. */
  readonly lighter?: Size & { readonly location: string; readonly format: string };
  readonly alt?: string;
}

export const sumOf = (all: readonly PhoneBytes[]): PhoneBytes => ({
  before: all.reduce((sum, { before }) => sum + before, 0),
  after: all.reduce((sum, { after }) => sum + after, 0),
});

/** Counts what a run did with each picture: of the whole site, or of one page, style sheet or rule. */
export class Tally {
  icons = 0;
  /** The page has the script that measures images. */
  hasScript = false;
  readonly improved = new Map<SourceFile, Saving>();
  /** The paths of the style sheets that it links or imports. */
  readonly sheets = new Set<string>();
  /** The backgrounds of its rules, by selector. */
  readonly rules = new Map<string, Tally>();
  readonly #leftAlone = new Map<string, AdoptResult['leftAlone'][number]>();
  readonly #whole?: Tally;

  /** Each picture is also counted in `whole`. */
  constructor(whole?: Tally) {
    this.#whole = whole;
  }

  /** A picture that is used twice counts at its larger size. */
  improve(source: SourceFile, saving: Saving): void {
    if (saving.after > (this.improved.get(source)?.after ?? 0)) this.improved.set(source, saving);
    this.#whole?.improve(source, saving);
  }

  leave(file: string, reason: string): undefined {
    this.#leftAlone.set(`${file}\n${reason}`, { file, reason });
    this.#whole?.leave(file, reason);
  }

  noteSheet(path: string): void {
    this.sheets.add(path);
    this.#whole?.noteSheet(path);
  }

  addIcons(count: number): void {
    (this.#whole ?? this).icons += count;
  }

  forRule(selector: string): Tally {
    return memo(this.rules, selector, () => new Tally(this.#whole));
  }

  get result(): Pick<AdoptResult, 'pictures' | 'icons' | 'phone' | 'leftAlone'> {
    return {
      pictures: this.improved.size,
      icons: this.icons,
      phone: sumOf([...this.improved.values()]),
      leftAlone: [...this.#leftAlone.keys()].sort().map((key) => this.#leftAlone.get(key)!),
    };
  }
}
