/** The words for true and false. The last two pairs are what spreadsheets write in German and French. */
const PAIRS = [
  ['true', 'false'],
  ['.t.', '.f.'],
  ['yes', 'no'],
  ['y', 'n'],
  ['t', 'f'],
  ['1', '0'],
  ['wahr', 'falsch'],
  ['vrai', 'faux'],
] as const;

/** Lists the words in small letters. Each word for true is followed by its word for false. */
export const LOGICAL_WORDS: readonly string[] = PAIRS.flat();

const MEANINGS = new Map<string, boolean>(
  PAIRS.flatMap((pair) => pair.map((word, at) => [word, at === 0] as const)),
);
const UNMISTAKABLE = /^(true|false|\.[tf]\.|wahr|falsch|vrai|faux)$/;

/** Reads a word for true or false in any letter case. Any other text gives undefined. */
export function readLogical(text: string): boolean | undefined {
  return MEANINGS.get(text.toLowerCase());
}

/**
 * Says whether a column with just these words, in lower case, holds logicals. One with only F, or N and F, may as well
 * hold sexes or sizes.
 */
export function areLogicals(words: readonly string[]): boolean {
  const isPair =
    words.length === 2 && PAIRS.some((pair) => pair[0] !== '1' && pair.every((word) => words.includes(word)));
  return isPair || words.every((word) => UNMISTAKABLE.test(word));
}
