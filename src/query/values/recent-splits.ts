/** Shorter text is split again in less time than it takes to look for it among the recent ones. */
const LONG_TEXT = 200;
const MOST_KEPT = 4;

interface Split<How> {
  text: string;
  readonly how: How;
  readonly parts: readonly string[];
}

/**
 * Gives a function like `split` that remembers its last few results. Programs ask for line 1, line 2 and so on of one
 * text, which would otherwise split the whole text once for each line.
 */
export function rememberingSplits<How>(
  split: (text: string, how: How) => readonly string[],
): (text: string, how: How) => readonly string[] {
  const recent: Split<How>[] = [];
  return (text, how) => {
    if (text.length < LONG_TEXT) return split(text, how);
    const at = recent.findIndex((one) => one.how === how && one.text === text);
    const found = at < 0 ? { text, how, parts: split(text, how) } : recent.splice(at, 1)[0]!;
    // Two equal strings are compared letter by letter, but a string is known to equal itself at once.
    found.text = text;
    if (recent.unshift(found) > MOST_KEPT) recent.pop();
    return found.parts;
  };
}
