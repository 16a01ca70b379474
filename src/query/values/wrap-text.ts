// Memos are wrapped here for every dialect's functions, and for the editors on a program's screen.

/** One line of wrapped text, by its offsets. The blank or the line end at which it was broken lies after `end`. */
export interface WrappedLine {
  readonly start: number;
  readonly end: number;
}

/** The ways in which Clipper's wrapping differs from the plain one. */
export interface WrapRules {
  /** A tab leads to the next multiple of this many columns. Without it, a tab is one character like any other. */
  readonly tabSize?: number;
  /** One of these characters and a line feed make a soft return, which takes no room and ends no line. */
  readonly softMarks?: string;
  /** If this is set, a line is not broken at a blank in its first column. */
  readonly keepsIndent?: boolean;
  /** If this is set, a line is broken at its width, even in the middle of a word. */
  readonly splitsWords?: boolean;
}

/** Tells whether the code unit at an offset is the second half of a character. */
export function isSecondHalf(text: string, at: number): boolean {
  return (text.charCodeAt(at) & 0xfc00) === 0xdc00;
}

function isSoftReturn(text: string, at: number, { softMarks }: WrapRules): boolean {
  return softMarks !== undefined && text[at + 1] === '\n' && softMarks.includes(text[at]!);
}

/** Gives the line that starts at an offset, and the offset at which the next one starts. */
function lineFrom(text: string, start: number, width: number, rules: WrapRules): [WrappedLine, number] {
  const { tabSize } = rules;
  let lastBlank = -1;
  for (let at = start, column = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '\n') return [{ start, end: at }, at + 1];
    if (character === '\r' && text[at + 1] === '\n') return [{ start, end: at }, at + 2];
    if (isSoftReturn(text, at, rules)) at++;
    else if (!isSecondHalf(text, at)) {
      const isTab = character === '\t' && tabSize !== undefined;
      const isBlank = isTab || (character === ' ' && (column > 0 || !rules.keepsIndent));
      if (isBlank && !rules.splitsWords) lastBlank = at;
      if (column >= width)
        return lastBlank < 0
          ? [{ start, end: at }, at]
          : [{ start, end: lastBlank }, pastBlank(text, lastBlank, rules)];
      column += isTab ? tabSize - (column % tabSize) : 1;
    }
  }
  return [{ start, end: text.length }, text.length];
}

/** A soft return after the blank at which a line is broken still belongs to that line. */
function pastBlank(text: string, blank: number, rules: WrapRules): number {
  return blank + (isSoftReturn(text, blank + 1, rules) ? 3 : 1);
}

/** Wraps text at blanks into lines of at most `width` columns, which must be 1 or more. A line end at the text's end starts no line. */
export function* wrapText(text: string, width: number, rules: WrapRules = {}): Generator<WrappedLine> {
  for (let start = 0, line; start < text.length; yield line)
    [line, start] = lineFrom(text, start, width, rules);
}

/** Gives a line's text as it is shown, with blanks in place of its tabs and without its soft returns. */
export function shownText(text: string, { start, end }: WrappedLine, rules: WrapRules): string {
  const { tabSize } = rules;
  let shown = '';
  for (let at = start; at < end; at++)
    if (isSoftReturn(text, at, rules)) at++;
    else shown += text[at] === '\t' && tabSize ? ' '.repeat(tabSize - (shown.length % tabSize)) : text[at];
  return shown;
}
