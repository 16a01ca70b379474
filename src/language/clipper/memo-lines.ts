/** One line of wrapped text, with the offset at which it starts. */
export interface MemoLine {
  readonly text: string;
  readonly start: number;
}

/** Matches a hard return, or the soft one that Clipper's editor stores, which reads differently in each code page. */
const RETURN = /\r\n|[ì\x8dНŤŹ]\n|\n/g;

/** Wraps text as MEMOLINE does. Without `wraps`, a long line is cut at the width and goes on in the next. */
export function memoLines(text: string, width: number, wraps = true): MemoLine[] {
  const lines: MemoLine[] = [];
  for (let start = 0; start < text.length;) {
    RETURN.lastIndex = 0;
    const ahead = text.slice(start, start + width + 2);
    const ending = RETURN.exec(ahead);
    const isWhole = ending ? ending.index <= width : ahead.length <= width;
    const blank = wraps ? ahead.lastIndexOf(' ', width) : -1;
    const length = isWhole ? (ending?.index ?? ahead.length) : blank > 0 ? blank : width;
    lines.push({ text: ahead.slice(0, length), start });
    start += length + (isWhole ? (ending?.[0].length ?? 0) : Number(blank > 0));
  }
  return lines;
}

/** Puts other text in place of the hard returns and the soft ones. */
export function withReturns(text: string, hard: string, soft: string): string {
  return text.replace(RETURN, (ending) => (/^[\r\n]/.test(ending) ? hard : soft));
}
