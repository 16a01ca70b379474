// These functions find the lines into which a memo is wrapped.
import { functionTable } from '../../../query/functions/entry.ts';
import { shownText, wrapText, type WrappedLine, type WrapRules } from '../../../query/values/wrap-text.ts';
import { asText, asWhole } from '../../values/datum.ts';
import type { ClipperBody, Runtime } from '../runtime.ts';
import { softMarksOf, withReturns } from '../soft-returns.ts';
import { listOf, sized, textOr, wholeOr, type Argument } from '../values.ts';

/** Text together with the arguments that say how it is wrapped. Lines count from 1, and offsets and columns from 0. */
class WrappedMemo {
  readonly text: string;
  readonly width: number;
  private readonly rules: WrapRules;

  constructor({ machine }: Runtime, text: Argument, width: Argument, tab: Argument, wraps: Argument) {
    this.text = textOr(text, '');
    this.width = wholeOr(width, 0) > 0 ? wholeOr(width, 0) : 79;
    this.rules = {
      tabSize: Math.max(1, Math.min(wholeOr(tab, 4), this.width - 1)),
      softMarks: softMarksOf(machine),
      keepsIndent: true,
      splitsWords: wraps?.value === false,
    };
  }

  get lines(): WrappedLine[] {
    return [...wrapText(this.text, this.width, this.rules)];
  }

  /** Gives one line, and wraps no more of the text than it must. */
  line(number: number): WrappedLine | undefined {
    let count = 0;
    for (const line of wrapText(this.text, this.width, this.rules)) if (++count === number) return line;
    return undefined;
  }

  shown(line: WrappedLine): string {
    return shownText(this.text, line, this.rules);
  }

  /** Gives the offset of the character at a column. Columns past a wrapped line's end run on, up to the next line end. */
  offsetAt(number: number, column: number): number {
    const start = this.line(number)?.start ?? this.text.length;
    const [whole] = wrapText(this.text.slice(start), Infinity, this.rules);
    let end = start;
    while (end < start + (whole?.end ?? 0) && this.shown({ start, end: end + 1 }).length <= column) end++;
    return end;
  }

  /** Gives the line and the column of an offset. The text's end counts as the start of one more line, and beyond it both are 0. */
  placeOf(offset: number): [number, number] {
    if (offset < 0 || offset > this.text.length) return [0, 0];
    const { lines } = this;
    if (offset === this.text.length) return [lines.length + 1, 0];
    const index = lines.findLastIndex(({ start }) => start <= offset);
    const { start, end } = lines[index]!;
    return [index + 1, this.shown({ start, end: Math.min(end, offset) }).length];
  }
}

/** Clipper's functions on the lines of a memo. */
export const MEMO_FUNCTIONS = functionTable<ClipperBody>({
  'MLCOUNT(text, [width], [tab], [wraps])': {
    help: 'The number of lines that text is wrapped into',
    example: ['? MLCOUNT("one two three", 8)', '2'],
    run: (runtime, text, width, tab, wraps) => new WrappedMemo(runtime, text, width, tab, wraps).lines.length,
  },
  'MEMOLINE(text, [width], [number], [tab], [wraps])': {
    help: 'One of those lines, filled out to the width',
    example: ['? MEMOLINE("one two three", 8, 2) + "|"', 'three |'],
    run(runtime, text, width, number, tab, wraps) {
      const memo = new WrappedMemo(runtime, text, width, tab, wraps);
      const line = memo.line(wholeOr(number, 1));
      return line ? memo.shown(line).padEnd(memo.width).slice(0, memo.width) : '';
    },
  },
  'MLPOS(text, width, number, [tab], [wraps])': {
    help: 'The position at which one of them starts',
    example: ['? MLPOS("one two three", 8, 2)', '9'],
    run: (runtime, text, width, number, tab, wraps) =>
      (new WrappedMemo(runtime, text, width, tab, wraps).line(asWhole(number))?.start ??
        asText(text).length - 1) + 1,
  },
  'MLCTOPOS(text, width, line, column, [tab], [wraps])': {
    help: 'The position of a column of one of them. Columns count from 0',
    example: ['? MLCTOPOS("one two three", 8, 2, 3)', '12'],
    run: (runtime, text, width, line, column, tab, wraps) =>
      new WrappedMemo(runtime, text, width, tab, wraps).offsetAt(wholeOr(line, 1), wholeOr(column, 0)) + 1,
  },
  'MPOSTOLC(text, width, position, [tab], [wraps])': {
    help: 'An array of the line and the column at which a position lies',
    example: ['a := MPOSTOLC("one two three", 8, 12); ? a[1], a[2]', '2 3'],
    run: (runtime, text, width, position, tab, wraps) =>
      listOf(
        new WrappedMemo(runtime, text, width, tab, wraps)
          .placeOf(wholeOr(position, 1) - 1)
          .map((number) => sized(number, 0)),
      ),
  },
  'MEMOTRAN(text, [hard], [soft])': {
    help: 'Text with other characters in place of its line ends',
    example: ['? MEMOTRAN("a" + CHR(13) + CHR(10) + "b")', 'a;b'],
    run: ({ machine }, text, hard, soft) =>
      withReturns(machine, asText(text), textOr(hard, ';'), textOr(soft, ' ')),
  },
  'HARDCR(text)': {
    help: "Text with line ends in place of the editor's soft ones",
    example: ['? ASC(HARDCR(CHR(141) + CHR(10)))', '13'],
    run: ({ machine }, text) => withReturns(machine, asText(text), '\r\n', '\r\n'),
  },
});
