const SHORTEST = 4;

/** Tells whether a word in upper case is the keyword, whole or cut to four letters or more. */
export function isKeyword(word: string, keyword: string): boolean {
  return word === keyword || (word.length >= SHORTEST && keyword.startsWith(word));
}

/** Matches what follows a first word that is being stored to, and so is not a command. */
const STORING =
  /^(\s*([-+*/:]?=(?!=)|\+\+|--)|->|::|\.(?![TFYN]\.|NOT\.|NULL\.)[a-z_]|\[[^\]]*\]\s*[-+:]?=)/i;

/** Gives the words that may be a command's name: the first three, in upper case. An assignment gives none. */
export function leadingWords(text: string): string[] {
  const first = /^[A-Za-z_]\w*/.exec(text)?.[0];
  if (first === undefined || STORING.test(text.slice(first.length))) return [];
  return /^\w+(\s+[A-Za-z_]\w*){0,2}/.exec(text)![0].toUpperCase().split(/\s+/);
}

/** Finds which of `names` the words start with. The name of most words wins, then one written in full, then the first. */
export function nameAmong(words: readonly string[], names: readonly string[]): string | undefined {
  const fits =
    (matches: (word: string, keyword: string) => boolean) =>
    (name: string): boolean =>
      name.split(' ').every((keyword, index) => matches(words[index] ?? '', keyword));
  const found = names.filter(fits(isKeyword));
  const most = Math.max(0, ...found.map((name) => name.split(' ').length));
  const longest = found.filter((name) => name.split(' ').length === most);
  return longest.find(fits((word, keyword) => word === keyword)) ?? longest[0];
}

/** The pattern of text in quotes of any kind. A bracket that follows a name starts a subscript instead. */
export const QUOTED = /"[^"]*"|'[^']*'|(?<![\w)\]])\[[^\]]*\]/.source;
