export interface Searchable {
  readonly name: string;
  readonly aliases?: readonly string[];
  readonly tags?: readonly string[];
}

const toWords = (text: string): string[] =>
  text
    .normalize()
    .toLowerCase()
    .split(/[\s_:/.-]+/)
    .filter(Boolean);

/** How well one text answers the query, from 0 for the best. Infinity if it does not. */
function rankText(text: string, query: string): number {
  const words = ` ${toWords(text).join(' ')} `;
  const tests = [
    words === ` ${query} `,
    words.endsWith(` ${query} `) && text.includes('/'),
    words.startsWith(` ${query} `),
    words.includes(` ${query} `),
    words.includes(` ${query}`),
    words.includes(query),
  ];
  return tests.includes(true) ? tests.indexOf(true) : Infinity;
}

/** A name counts a little more than an alias, and a whole tag more than a part of a word. */
function rank({ name, aliases = [], tags = [] }: Searchable, query: string): number {
  return Math.min(
    rankText(name, query),
    ...aliases.map((alias) => rankText(alias, query) + 0.5),
    ...tags.map((tag) => rankText(tag, query) + 3.25),
  );
}

/** Those that have every word of the text, with the best match first. */
export function search<T extends Searchable>(all: readonly T[], text: string): T[] {
  const words = toWords(text);
  if (!words.length) return [...all];
  const rankWords = (each: T): number => words.reduce((sum, word) => sum + rank(each, word), 10);
  return all
    .map((each) => ({ each, place: Math.min(rank(each, words.join(' ')), rankWords(each)) }))
    .filter(({ place }) => place < Infinity)
    .sort((a, b) => a.place - b.place || a.each.name.length - b.each.name.length)
    .map(({ each }) => each);
}
