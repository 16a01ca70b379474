// Prints a FoxPro report: it decides which band comes next, and when a column or a page is full.
import { basename } from 'node:path';
import { UserError } from '../../base/user-error.ts';
import type { Pointer } from '../../engine/navigation/pointer.ts';
import type { Band, BandReport, Detail, Reset } from '../../reports/old/old-design.ts';
import type { Steps } from '../steps.ts';
import { datumOf, type Datum } from '../values/datum.ts';
import { BandFigures } from './band-figures.ts';
import { BandLines } from './band-lines.ts';
import { BandSheet, type Depth } from './band-sheet.ts';
import { positionsOf, restorePositions, type Positions } from './positions.ts';
import type { ReportRun } from './report-run.ts';

/** Heights for Windows are stored rounded, so a band may pass the end of the page by this part of a line. */
const TOLERANCE = 0.05;

const sizeOf = (...bands: (Band | undefined)[]): number =>
  bands.reduce((sum, band) => sum + (band?.size ?? 0), 0);
const keyOf = (value: Datum): unknown =>
  value?.type === 'C' ? (value.value as string).trimEnd() : value?.value;

class BandPrinter {
  private readonly figures: BandFigures;
  private readonly lines: BandLines;
  private readonly sheet: BandSheet;
  private readonly pointer: Pointer;
  private readonly isPlain: boolean;
  private readonly isSummary: boolean;
  /** The depth at which the column footer or the page footer starts. */
  private readonly bottom: number;
  private keys: readonly unknown[] = [];
  /** The number of groups whose headers are printed and whose footers are not. */
  private openGroups = 0;
  private pageNumber = 0;
  /** Where the record that was printed last stands. Footers are evaluated on it. */
  private previous: Positions | undefined;
  /** The depth at which each column starts, and the depth of its first band after the headers. */
  private columnTop: Depth = { row: 0, used: 0 };
  private bodyTop = 0;
  /** For columns that fill across, this is the depth under the row that is being filled. */
  private rowBottom: Depth | undefined;

  constructor(
    private readonly design: BandReport,
    private readonly run: ReportRun,
  ) {
    const { page, ejectsBefore, ejectsAfter } = design;
    this.figures = new BandFigures(design, run);
    this.lines = new BandLines(run, this.figures, !page.sheet);
    this.sheet = new BandSheet(page, run.printout);
    this.pointer = run.machine.areas.here;
    this.isPlain = design.isPlain || Boolean(run.clauses.isPlain);
    this.isSummary = design.isSummary || Boolean(run.clauses.isSummary);
    this.bottom = page.size - (this.isPlain ? 0 : sizeOf(design.columnFooter, design.pageFooter));
    Object.assign(run.printout, {
      hasFormFeeds: !this.isPlain,
      ejectsBefore,
      ejectsAfter,
      sheet: page.sheet,
    });
    if (this.bottom <= 0)
      throw new UserError(
        `The footer and margins of ${basename(design.path)} leave no room on its page. Give it a longer page in FoxPro.`,
      );
  }

  *print(): Steps {
    try {
      yield* this.run.eachRow(() => this.printRow());
      if (this.previous) yield* this.onPrevious(() => this.finish());
    } finally {
      this.figures.release();
    }
  }

  private *printRow(): Steps {
    const { design, run } = this;
    if (!this.previous) yield* this.start();
    yield* this.changeGroups();
    // Room is made first, so that a page's totals leave out the record that goes on the next page.
    yield* this.makeRoom(this.isSummary ? 0 : sizeOf(design.details[0]!.band));
    yield* this.figures.takeRecord();
    const top = this.sheet.depth;
    this.previous = positionsOf(run.machine, this.pointer);
    for (const [index, detail] of design.details.entries())
      yield* this.printDetail(detail, `detail ${index}`);
    if (design.page.fillsAcross && design.page.columnCount > 1) this.stepAcross(top);
  }

  private *printDetail({ header, band, footer, target }: Detail, scope: Reset): Steps {
    const { figures, run, pointer } = this;
    const child = target === '' ? undefined : yield* this.childNamed(target);
    yield* figures.reset((reset) => reset === scope);
    yield* this.flow(header);
    for (let hasRow = !child?.isAtEnd; hasRow; hasRow = child?.skipWithinSeek() ?? false) {
      yield* figures.takeRecord(scope);
      if (!this.isSummary) yield* this.flow(band);
      if (!child) break;
      this.previous = positionsOf(run.machine, pointer);
      yield 0;
    }
    if (child) restorePositions(this.previous!);
    yield* this.flow(footer);
    // The children go back to the first of their records, for the next band.
    if (child) run.machine.areas.moved(pointer);
  }

  private *childNamed(target: string): Steps<Pointer> {
    const { run, pointer } = this;
    const alias = run
      .textOf(yield* run.valueOf(target))
      .trim()
      .toUpperCase();
    const child = positionsOf(run.machine, pointer)
      .slice(1)
      .find(([one]) => one.alias === alias)?.[0];
    if (child) return child;
    throw run.named(
      new UserError(
        `A detail band is for ${alias}, which is not related to ${pointer.alias}. Relate it first.`,
      ),
      target,
    );
  }

  private *start(): Steps {
    const { title } = this.design;
    this.setPageNumber(1);
    yield* this.figures.start();
    yield* this.put(title);
    if (title?.startsPage) {
      this.sheet.finish();
      this.setPageNumber(2);
    }
    yield* this.startPage(true);
  }

  private *finish(): Steps {
    const { summary, summaryHas, pageHeader } = this.design;
    yield* this.closeGroups(0);
    this.endRow();
    if (!summary?.startsPage) {
      yield* this.flow(summary);
      return yield* this.endPage();
    }
    yield* this.endPage();
    this.setPageNumber(this.pageNumber + 1);
    if (summaryHas.header) yield* this.put(pageHeader);
    yield* this.put(summary);
    if (summaryHas.footer) yield* this.endPage();
    else this.sheet.finish();
  }

  private *changeGroups(): Steps {
    const { design, run, previous } = this;
    const keys: unknown[] = [];
    for (const { key } of design.groups) keys.push(keyOf(yield* run.valueOf(key)));
    const changed = keys.findIndex((key, level) => !previous || key !== this.keys[level]);
    this.keys = keys;
    if (changed < 0) return;
    const starting = design.groups.slice(changed);
    const restarts = starting.some((group) => group.restartsPageNumbers);
    const breaksPage = previous && (restarts || starting.some(({ header }) => header.startsPage));
    if (previous) yield* this.onPrevious(() => this.closeGroups(changed));
    if (breaksPage) yield* this.onPrevious(() => this.endPage());
    yield* this.figures.reset((reset) => typeof reset === 'number' && reset >= changed);
    if (breaksPage) yield* this.nextPage(restarts ? 1 : this.pageNumber + 1);
    else if (previous && starting.some((group) => group.startsColumn)) yield* this.nextColumn();
    for (const { header, leastRoom } of starting) {
      if (header.size > 0) this.endRow();
      // A header is not left alone at the foot of a page.
      yield* this.makeRoom(Math.max(leastRoom, header.size && header.size + sizeOf(design.details[0]!.band)));
      yield* this.flow(header);
      this.openGroups++;
    }
  }

  private *closeGroups(level: number): Steps {
    for (; this.openGroups > level; this.openGroups--) {
      const { footer } = this.design.groups[this.openGroups - 1]!;
      if (sizeOf(footer) > 0) this.endRow();
      yield* this.flow(footer);
    }
  }

  /** Prints a band of the body. One that has stretched past the end of the column goes on in the next. */
  private *flow(band: Band | undefined): Steps {
    if (!band) return;
    const { sheet } = this;
    const { lineSize } = this.design.page;
    yield* this.makeRoom(band.size);
    const lines = yield* this.lines.of(band);
    let size = Math.max(0, band.size + (lines.length - band.lineCount) * lineSize);
    let first = 0;
    while (!this.fits(size) && lines.length - first > 1) {
      const count = Math.max(1, Math.floor((this.bottom - sheet.depth.used) / lineSize));
      if (first + count >= lines.length) break;
      sheet.put(lines.slice(first, (first += count)), count * lineSize);
      size -= count * lineSize;
      yield* this.nextColumn();
      yield 0;
    }
    sheet.put(lines.slice(first), Math.max(0, size));
  }

  /** Prints a band where the page stands, whether or not it fits. */
  private *put(band: Band | undefined): Steps {
    if (!band) return;
    const lines = yield* this.lines.of(band);
    this.sheet.put(lines, band.size + (lines.length - band.lineCount) * this.design.page.lineSize);
  }

  private fits(size: number): boolean {
    return size === 0 || this.sheet.depth.used + size <= this.bottom + TOLERANCE * this.design.page.lineSize;
  }

  private *makeRoom(size: number): Steps {
    if (!this.fits(size) && this.sheet.depth.used > this.bodyTop && !this.rowBottom) yield* this.nextColumn();
  }

  private stepAcross(top: Depth): void {
    const { sheet, rowBottom } = this;
    this.rowBottom = rowBottom && rowBottom.used > sheet.depth.used ? rowBottom : sheet.depth;
    if (sheet.depth.used < top.used || ++sheet.column === this.design.page.columnCount) this.endRow();
    else sheet.depth = top;
  }

  /** Ends a row of columns that fill across, so that the next band starts under it. */
  private endRow(): void {
    if (this.rowBottom)
      [this.sheet.column, this.sheet.depth, this.rowBottom] = [0, this.rowBottom, undefined];
  }

  private *nextColumn(): Steps {
    const { design, sheet } = this;
    if (design.page.fillsAcross || sheet.column + 1 >= design.page.columnCount) {
      yield* this.onPrevious(() => this.endPage());
      return yield* this.nextPage(this.pageNumber + 1);
    }
    yield* this.onPrevious(() => this.endColumn());
    [sheet.column, sheet.depth] = [sheet.column + 1, this.columnTop];
    yield* this.figures.reset((reset) => reset === 'column');
    yield* this.put(design.columnHeader);
    this.bodyTop = sheet.depth.used;
  }

  private *endColumn(): Steps {
    const { columnFooter } = this.design;
    if (!columnFooter || this.isPlain) return;
    this.sheet.moveDownTo(this.bottom, false);
    yield* this.put(columnFooter);
  }

  private *endPage(): Steps {
    const { design, sheet } = this;
    this.endRow();
    yield* this.endColumn();
    if (!this.isPlain) {
      sheet.column = 0;
      sheet.moveDownTo(design.page.size - sizeOf(design.pageFooter), true);
      yield* this.put(design.pageFooter);
    }
    sheet.finish();
  }

  private *nextPage(number: number): Steps {
    this.setPageNumber(number);
    yield* this.figures.reset((reset) => reset === 'page' || reset === 'column');
    yield* this.startPage(!this.isPlain);
  }

  private *startPage(hasHeaders: boolean): Steps {
    const { design, sheet, run } = this;
    const { heading } = run.clauses;
    if (heading && !this.isPlain)
      sheet.put([[{ piece: [0, heading.length, heading], isBold: false }]], design.page.lineSize);
    if (hasHeaders) yield* this.put(design.pageHeader);
    this.columnTop = sheet.depth;
    const columnCount = design.page.fillsAcross ? design.page.columnCount : 1;
    for (let column = columnCount - 1; hasHeaders && column >= 0; column--) {
      [sheet.column, sheet.depth] = [column, this.columnTop];
      yield* this.put(design.columnHeader);
    }
    for (const { header, repeatsHeader } of design.groups.slice(0, this.openGroups))
      if (repeatsHeader && hasHeaders) yield* this.put(header);
    // A title may fill most of the first page, and then the first band of the body starts a new one.
    this.bodyTop =
      this.previous || !design.title || design.title.startsPage
        ? sheet.depth.used
        : sheet.depth.used - design.title.size;
  }

  private setPageNumber(number: number): void {
    this.pageNumber = number;
    this.run.machine.calls.memory.provide('_PAGENO', datumOf(number));
  }

  /** Does some work with the areas on the record that was printed last. */
  private *onPrevious(work: () => Steps): Steps {
    const current = positionsOf(this.run.machine, this.pointer);
    restorePositions(this.previous ?? []);
    yield* work();
    restorePositions(current);
  }
}

/** Prints a FoxPro report into the run's printout. As in FoxPro, nothing at all is printed for no records. */
export function printBands(design: BandReport, run: ReportRun): Steps {
  return new BandPrinter(design, run).print();
}
