// Collects the pages of an old report as they are printed, and then offers them to the viewer and the writers.
import { stemOf } from '../../base/files/find-file.ts';
import { printable } from '../../widgets/text-width.ts';
import { withoutPrinterCodes } from '../output/printer-codes.ts';
import { PackedList } from '../packed-list.ts';
import { BLANK_LINE, lineText, type Geometry, type Line, type Pages } from '../pages.ts';
import { PAPERS, type PaperName } from '../paper.ts';
import { cellCount } from '../simple-text.ts';
import type { BandPage } from './old-design.ts';

const PAGES_A_PACK = 16;
/** These are in millimetres. A line printer has ten characters and six lines to the inch. */
const [MARGIN, CELL_WIDTH, LINE_HEIGHT] = [6, 2.54, 25.4 / 6];
/** A report that is wider than this many characters is printed with the sheet on its side. */
const MOST_UPRIGHT = 140;

/** Gives text that is safe to show, without the codes that were meant for a printer. */
export function safeText(text: string): string {
  return printable(withoutPrinterCodes(text));
}

/** The pages of an old report. A line is text whose characters are all of one width, or has pieces like our own. */
export class Printout {
  /** False for output that runs on without form feeds, as labels and plain reports do. */
  hasFormFeeds = true;
  ejectsBefore = false;
  ejectsAfter = false;
  /** The sheet of a design for Windows. */
  sheet: BandPage['sheet'];
  private readonly closed = new PackedList<(string | Line)[]>(PAGES_A_PACK);
  private open: (string | Line)[] = [];
  private widest = 0;
  private longest = 0;

  constructor(
    private readonly path: string,
    private readonly paper: PaperName,
  ) {}

  /** The number of lines on the page that is being printed. */
  get lineCount(): number {
    return this.open.length;
  }

  /** The number of pages that are finished. */
  get pageCount(): number {
    return this.closed.length;
  }

  add(line: string | Line): void {
    const kept = typeof line === 'string' ? line.trimEnd() : line;
    if (typeof kept === 'string') this.widest = Math.max(this.widest, cellCount(kept));
    this.open.push(kept);
  }

  /** Finishes the page, unless nothing is on it. */
  endPage(): void {
    if (this.open.length === 0) return;
    this.longest = Math.max(this.longest, this.open.length);
    this.closed.push(this.open);
    this.open = [];
  }

  /** Gives the lines of a page as text, with any codes for the printer still in them. */
  textOf(index: number): string[] {
    return this.closed.at(index).map((line) => (typeof line === 'string' ? line : lineText(line)));
  }

  /** Gives the finished pages. A report that printed nothing has one page that says so. */
  pages(): Pages {
    const lineOf = (line: string | Line): Line => {
      if (typeof line !== 'string') return line;
      const text = safeText(line);
      return text === '' ? BLANK_LINE : { pieces: [[0, cellCount(text), text]] };
    };
    return {
      title: stemOf(this.path),
      geometry: this.geometry(),
      count: Math.max(1, this.pageCount),
      page: (index) => (this.pageCount === 0 ? ['No rows match.'] : this.closed.at(index)).map(lineOf),
    };
  }

  /** The grid is made smaller until the longest page, and the widest line of text, fit on the sheet. */
  private geometry(): Geometry {
    const paper = PAPERS[this.paper];
    const [width, height] =
      this.widest > MOST_UPRIGHT ? [paper.height, paper.width] : [paper.width, paper.height];
    const cellWidth = Math.min(CELL_WIDTH, (width - 2 * MARGIN) / this.widest);
    const { margin, ...sheet } = this.sheet ?? {
      width,
      height,
      margin: MARGIN,
      cellWidth,
      lineHeight: LINE_HEIGHT,
    };
    const lineHeight = Math.min(sheet.lineHeight, (sheet.height - 2 * margin) / this.longest);
    if (this.sheet) return { ...sheet, left: margin, top: margin, lineHeight };
    // Characters of one width keep their shape, so the cells narrow together with the lines.
    const fitting = Math.min(cellWidth, (lineHeight * CELL_WIDTH) / LINE_HEIGHT);
    return { ...sheet, left: margin, top: margin, lineHeight, cellWidth: fitting, isMonospaced: true };
  }
}
