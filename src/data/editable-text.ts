// An editor must change no more of a file than the user did. So each line's own bytes and line end are kept beside its
// text, and only new or changed lines are encoded.
import { composed } from '../base/accents.ts';
import { isAsciiRange } from '../base/ascii.ts';
import { UserError } from '../base/user-error.ts';
import { codePageNamed, type CodePage } from './code-pages/code-page.ts';
import { decoded, utf16OrderOf } from './text-file.ts';

/** DOS editors end a file with Ctrl+Z, and may leave the rest of the last sector after it. */
const END_MARK = /(?<=^|[\r\n])\cZ[^]*$|(?<![\cZ\0])\cZ[\cZ\0]*$/;
const UTF8_MARK = '\xef\xbb\xbf';
/** dBASE's own editor wraps a long line with this byte and a line feed, even where other lines end in CR and LF. */
const SOFT_RETURN = '\x8d';
const LINE_END_NAMES: Readonly<Record<string, string>> = { '\r\n': 'CRLF', '\n': 'LF', '\r': 'CR' };

/** Holds the lines of a text file, and gives the bytes that it should have after they have been edited. */
export class EditableText {
  readonly lines: readonly string[];
  private readonly order: 'little' | 'big' | undefined;
  private readonly codePage: CodePage;
  /** These are the lines as they are stored, with one character for each byte, or in UTF-16 for each two. */
  private readonly stored: readonly string[];
  private readonly ends: readonly string[];
  private readonly usualEnd: string;
  private readonly head: string;
  private readonly tail: string;

  /** `encoding` is the code page of a file that is not Unicode, or is all ASCII. Without it, the page is guessed. */
  constructor(
    readonly bytes: Buffer,
    encoding?: string,
    path?: string,
  ) {
    this.order = utf16OrderOf(bytes);
    const whole = this.order ? decoded(bytes).text : bytes.toString('latin1');
    const mark = this.order ? '\ufeff' : UTF8_MARK;
    const given = isAsciiRange(bytes, 0, bytes.length) ? encoding : undefined;
    this.codePage = decoded(bytes, encoding, path).codePage ?? codePageNamed(given ?? 'utf-8');
    this.head = whole.startsWith(mark) ? mark : '';
    const body = whole.slice(this.head.length);
    this.tail = END_MARK.exec(body)?.[0] ?? '';
    const pieces = body.slice(0, body.length - this.tail.length).split(/(\r\n?|\n)/);
    this.stored = pieces.filter((_, at) => at % 2 === 0);
    this.ends = pieces.filter((_, at) => at % 2 === 1);
    const countOf = (end: string): number => this.ends.filter((one) => one === end).length;
    this.usualEnd = ['\n', '\r\n', '\r'].reduce((best, end) => (countOf(end) > countOf(best) ? end : best));
    this.lines = this.stored.map((line) =>
      this.order || !/[\x80-\xff]/.test(line)
        ? line
        : this.codePage.decode(Buffer.from(line, 'latin1'), 0, line.length),
    );
  }

  /** Gives the name of the encoding, such as cp850. */
  get encoding(): string {
    return this.order ? 'utf-16' : this.codePage.name;
  }

  /** Gives the name of the line end that new lines get, such as CRLF. */
  get lineEnd(): string {
    return LINE_END_NAMES[this.usualEnd]!;
  }

  /** Gives the file's bytes for edited lines. It throws if the code page lacks one of their characters. */
  bytesOf(lines: readonly string[]): Buffer {
    const origins = this.originsOf(lines);
    const hasSoftReturns = this.stored.some(
      (line, at) => line.endsWith(SOFT_RETURN) && this.ends[at] === '\n',
    );
    const pieces = lines.map((line, at) => {
      const origin = origins[at] ?? -1;
      const stored = this.stored[origin] ?? this.encoded(line, at + 1);
      const newEnd = hasSoftReturns && stored.endsWith(SOFT_RETURN) ? '\n' : this.usualEnd;
      return at === lines.length - 1 ? stored : stored + (this.ends[origin] ?? newEnd);
    });
    // A lone CR before an empty line that ends in LF would be read as one line end.
    const body = pieces
      .map((piece, at) => (piece === '\n' && pieces[at - 1]?.endsWith('\r') ? '\r' : piece))
      .join('');
    const needsOwnLine = /[^\cZ\0]/.test(this.tail) && lines.at(-1) !== '';
    const whole = this.head + body + (needsOwnLine ? this.usualEnd : '') + this.tail;
    if (!this.order) return Buffer.from(whole, 'latin1');
    const wide = Buffer.from(whole, 'utf16le');
    return Buffer.concat([
      this.order === 'big' ? wide.swap16() : wide,
      this.bytes.subarray(this.bytes.length & ~1),
    ]);
  }

  /** Gives, for each edited line, the index of the stored line that has the same text, if there is one. */
  private originsOf(lines: readonly string[]): (number | undefined)[] {
    const old = this.lines;
    const shorter = Math.min(old.length, lines.length);
    let [before, after] = [0, 0];
    while (before < shorter && old[before] === lines[before]) before++;
    while (before + after < shorter && old.at(-1 - after) === lines.at(-1 - after)) after++;
    const between = new Map<string, number[]>();
    for (let at = old.length - after - 1; at >= before; at--)
      if (!between.get(old[at]!)?.push(at)) between.set(old[at]!, [at]);
    return lines.map((line, at) =>
      at < before
        ? at
        : at >= lines.length - after
          ? at + old.length - lines.length
          : between.get(line)?.pop(),
    );
  }

  private encoded(line: string, number: number): string {
    if (this.order) return line;
    const { codePage } = this;
    const bytes = codePage.encode(line) ?? codePage.encode(composed(line));
    if (bytes) return bytes.toString('latin1');
    const stranger = [...composed(line)].find((character) => !codePage.encode(character));
    throw new UserError(
      `Line ${number} has "${stranger}", which the file's code page, ${codePage.name}, does not have. Spell it another way.`,
    );
  }
}
