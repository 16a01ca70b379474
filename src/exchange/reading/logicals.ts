/** The last two pairs are what spreadsheets write in German and French. */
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

const MEANINGS = new Map<string, boolean>(
  PAIRS.flatMap(
    ([yes, no]) =>
      [
        [yes, true],
        [no, false],
      ] as const,
  ),
);
const UNMISTAKABLE = /^(true|false|\.[tf]\.|wahr|falsch|vrai|faux)$/;

export function readLogical(text: string): boolean | undefined {
  return MEANINGS.get(text.toLowerCase());
}

/** A column that holds only F, or N and F, may as well be of sexes or sizes. `words` are in lower case. */
export function areLogicals(words: readonly string[]): boolean {
  const isPair =
    words.length === 2 && PAIRS.some((pair) => pair[0] !== '1' && pair.every((word) => words.includes(word)));
  return isPair || words.every((word) => UNMISTAKABLE.test(word));
}
