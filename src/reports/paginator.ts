// Fills the bodies of pages with entries, one after another.
import { wrapped } from '../widgets/text-width.ts';
import { INDENT, type Arrangement } from './arrangements.ts';
import type { CompiledReport } from './compile-report.ts';
import type { Entry } from './entries.ts';
import { BLANK_LINE, type Line } from './pages.ts';
import { fitsAsItIs } from './simple-text.ts';

/** Holds all that decides how entries fill the body of a page. */
export interface BodyLayout {
  readonly report: CompiledReport;
  readonly arrangement: Arrangement;
  readonly width: number;
  /** The number of lines in a page's body. */
  readonly room: number;
}

/** A paginator's state between two entries. The pages that begin after it can be laid out from this alone. */
export interface Checkpoint {
  readonly pagesEnded: number;
  readonly bodyLength: number;
  readonly waiting: readonly Line[];
  readonly open: readonly string[];
  readonly begun: number;
  readonly above: readonly string[] | undefined;
}

/** Stands for a line that is only counted, and whose text is not needed. */
const SOME_LINE: Line = { pieces: [] };

/** Takes a report's entries in order, and ends a page whenever its body is full. Call `finish` after the last. */
export class Paginator {
  pagesEnded = 0;
  private body: Line[] = [];
  /** Group headings wait here for their first row, so that none is left alone at the foot of a page. */
  private waiting: Line[] = [];
  /** The labels of the groups that have begun on the page, or before it. */
  private open: string[] = [];
  private begun = 0;
  private above: readonly string[] | undefined;

  /** With no `onPage`, the pages are only counted. */
  constructor(
    private readonly layout: BodyLayout,
    private readonly onPage?: (body: Line[], index: number) => void,
  ) {}

  get checkpoint(): Checkpoint {
    const { pagesEnded, body, waiting, open, begun } = this;
    // A row's texts are slices of their whole pack, which would stay in memory with them unless they are copied.
    const above = structuredClone(this.above);
    return { pagesEnded, bodyLength: body.length, waiting: [...waiting], open: open.slice(), begun, above };
  }

  /**
   * Continues from a checkpoint. The page that was under way there comes out with the right length, but without its
   * earlier lines.
   */
  resume({ pagesEnded, bodyLength, waiting, open, begun, above }: Checkpoint): this {
    const body = Array<Line>(bodyLength).fill(SOME_LINE);
    return Object.assign(this, { pagesEnded, body, waiting: [...waiting], open: open.slice(), begun, above });
  }

  take(entry: Entry): void {
    const { arrangement, report } = this.layout;
    if (entry.kind === 'row') {
      if (!this.onPage && arrangement.isOneLine?.(entry)) this.place(() => [SOME_LINE]);
      else this.place(() => arrangement.row(entry, this.above));
      if (!entry.isChild) this.above = entry.texts;
      return;
    }
    if (entry.kind === 'totals') {
      this.place(() =>
        arrangement
          .totals(entry)
          .map((line) =>
            line.pieces.length > 0 && line.style !== 'rule' ? { ...line, rows: entry.rows } : line,
          ),
      );
      this.open.length = this.begun = Math.min(this.open.length, Math.max(0, entry.level));
    } else {
      if (report.groups[entry.level]!.startsPage && this.body.length > 0) this.endPage();
      if (arrangement.showsGroup(entry.level))
        this.waiting.push(...this.groupLines((this.open[entry.level] = entry.label), entry.level));
    }
    this.above = undefined;
  }

  private endPage(): void {
    this.onPage?.(this.body, this.pagesEnded);
    this.pagesEnded++;
    [this.body, this.above] = [[], undefined];
  }

  finish(): void {
    if (this.body.length > 0 || this.pagesEnded === 0) this.endPage();
  }

  private groupLines(label: string, level: number): Line[] {
    const x = Math.min(INDENT * level, this.layout.width / 2);
    const width = this.layout.width - x;
    return (fitsAsItIs(label, width) ? [label] : wrapped(label, width)).map((text) => ({
      style: 'group',
      pieces: [[x, width, text]],
    }));
  }

  /** Adds a block of lines. It goes to the next page whole, unless it is longer than half a page. */
  private place(block: () => Line[]): void {
    let lines = block();
    const kept =
      lines.length > this.layout.room / 2 ? 2 : lines.findLastIndex((line) => line !== BLANK_LINE) + 1;
    if (this.body.length > 0 && this.body.length + this.waiting.length + kept > this.layout.room) {
      this.endPage();
      lines = block();
    }
    if (this.waiting.length > 0) for (const line of this.waiting.splice(0)) this.add(line);
    for (const line of lines) this.add(line);
    this.begun = this.open.length;
  }

  private add(line: Line): void {
    if (this.body.length >= this.layout.room) this.endPage();
    if (this.body.length === 0 && line === BLANK_LINE) return;
    if (this.body.length === 0)
      this.body = this.open
        .slice(0, this.begun)
        .flatMap((label, level) => this.groupLines(`${label} (continued)`, level))
        .slice(0, this.layout.room >> 2);
    this.body.push(line);
  }
}
