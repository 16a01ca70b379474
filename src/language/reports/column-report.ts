// Prints a .frm report in the layout and the words that dBASE III and Clipper share.
import { dayOf, now } from '../../base/calendar.ts';
import { aggregateNamed } from '../../engine/totals/aggregates.ts';
import { linesOf } from '../../query/functions/text-search.ts';
import { dateText } from '../../query/values/dates.ts';
import { pictured } from '../../query/values/picture.ts';
import type { ColumnReport, ReportColumn } from '../../reports/old/old-design.ts';
import { RunningTotal } from '../expressions/running-total.ts';
import type { Steps } from '../steps.ts';
import type { Datum } from '../values/datum.ts';
import type { ReportRun } from './report-run.ts';

/** The labels of the totals of all rows, of a group, and of a subgroup. */
const TOTAL_LABELS = ['*** Total ***', '** Subtotal **', '* Subsubtotal *'];
const GROUP_MARKS = ['**', '*'];
/** A HEADING keeps this many columns from each side, which leaves room for the page number. */
const HEADING_INSET = 15;
const TITLE_WIDTH = 79;

const blanks = (count: number): string => ' '.repeat(Math.max(0, count));
const padded = (text: string, width: number): string => text.slice(0, width).padEnd(width);
const wrappedLines = (text: string, width: number): readonly string[] =>
  text.trim() === '' ? [''] : linesOf(text.trimEnd(), width);

class ColumnPrinter {
  private readonly isPlain: boolean;
  /** Holds the totals of each column: for all rows, and then for each level of groups. */
  private readonly totals: (RunningTotal | undefined)[][];
  private readonly hasTotals: boolean;
  private isNumber: readonly boolean[] = [];
  private keys: readonly string[] | undefined;
  private pageNumber = 0;
  private linesLeft = 0;
  /** The number of lines that fit under a page's heading. */
  private bodyLines = 0;

  constructor(
    private readonly design: ColumnReport,
    private readonly run: ReportRun,
  ) {
    this.isPlain = design.isPlain || Boolean(run.clauses.isPlain);
    this.totals = [design, ...design.groups].map(() => this.newTotals());
    this.hasTotals = design.columns.some(({ isTotalled }) => isTotalled);
  }

  *print(): Steps {
    const { design, run } = this;
    const { ejectsBefore, ejectsAfter } = design;
    Object.assign(run.printout, { hasFormFeeds: !this.isPlain, ejectsBefore, ejectsAfter });
    // A heading stands to the right over numbers, so each column is evaluated once for its type.
    this.isNumber = (yield* this.values()).map((value) => value?.type === 'N');
    this.startPage();
    yield* run.eachRow(() => this.printRow());
    for (let level = design.groups.length; level >= 0; level--) this.printLines(this.closeTotals(level));
  }

  private *values(): Steps<Datum[]> {
    const values: Datum[] = [];
    for (const { expression } of this.design.columns) values.push(yield* this.run.valueOf(expression));
    return values;
  }

  private *printRow(): Steps {
    const { design, run } = this;
    yield* this.changeGroups();
    const values = yield* this.values();
    for (const [index, value] of values.entries())
      if (value?.type === 'N') for (const totals of this.totals) totals[index]?.add(value);
    if (design.isSummary || run.clauses.isSummary) return;
    const cells = design.columns.map((column, index) => this.linesIn(column, values[index]!));
    this.printLines(this.sideBySide(cells));
    if (design.isDoubleSpaced && (this.isPlain || this.linesLeft > 0)) this.printLines(['']);
  }

  private *changeGroups(): Steps {
    const { design, run, keys: before } = this;
    const keys: string[] = [];
    for (const { key } of design.groups) keys.push(this.shown(yield* run.valueOf(key)));
    this.keys = keys;
    const changed = keys.findIndex((key, level) => key !== before?.[level]);
    if (changed < 0) return;
    const lines: string[] = [];
    for (let level = keys.length; before && level > changed; level--) lines.push(...this.closeTotals(level));
    if (before && changed === 0 && design.groupStartsPage) {
      this.printLines(lines.splice(0));
      this.startPage();
    }
    for (let level = changed; level < keys.length; level++)
      lines.push('', `${GROUP_MARKS[level]} ${design.groups[level]!.heading} ${keys[level]}`);
    this.printLines(lines);
  }

  private shown(value: Datum): string {
    const text = this.run.textOf(value);
    return value?.type === 'L' && this.run.machine.dialect.reportsBareLogicals ? text.charAt(1) : text;
  }

  private linesIn({ width, decimals }: ReportColumn, value: Datum): readonly string[] {
    // A semicolon in a text starts a new line.
    if (value?.type === 'C') return wrappedLines((value.value as string).replaceAll(';', '\n'), width);
    if (value?.type !== 'N') return [this.shown(value)];
    const places = Math.min(decimals, width - 1);
    const picture =
      places > 0 ? `${'9'.repeat(width - places - 1)}.${'9'.repeat(places)}` : '9'.repeat(width);
    return [pictured(value, picture, this.run.machine.settings)];
  }

  private sideBySide(cells: readonly (readonly string[])[]): string[] {
    const length = Math.max(1, ...cells.map((lines) => lines.length));
    return Array.from({ length }, (_, row) =>
      this.design.columns.map(({ width }, index) => padded(cells[index]![row] ?? '', width)).join(' '),
    );
  }

  private newTotals(): (RunningTotal | undefined)[] {
    return this.design.columns.map(({ isTotalled, expression: title }) =>
      isTotalled ? new RunningTotal(this.run.machine, { kind: aggregateNamed('SUM'), title }) : undefined,
    );
  }

  /** Gives the lines of one level's totals, and starts them again from zero. */
  private closeTotals(level: number): string[] {
    if (!this.hasTotals) return [];
    const cells = this.totals[level]!.map((total, index) =>
      total && this.isNumber[index] ? this.linesIn(this.design.columns[index]!, total.result) : [],
    );
    this.totals[level] = this.newTotals();
    return [TOTAL_LABELS[level]!, ...this.sideBySide(cells)];
  }

  /** Prints lines on one page if a page can hold them, and otherwise across pages. */
  private printLines(lines: readonly string[]): void {
    if (lines.length > this.linesLeft && lines.length <= this.bodyLines) this.startPage();
    for (const line of lines) {
      if (this.linesLeft <= 0) this.startPage();
      this.run.printout.add(blanks(this.design.leftMargin) + line);
      this.linesLeft--;
    }
  }

  private startPage(): void {
    const { design, run } = this;
    run.printout.endPage();
    const lines = ++this.pageNumber > 1 && this.isPlain ? [] : this.pageHeading();
    for (const line of lines) run.printout.add(blanks(design.leftMargin) + line);
    this.linesLeft = this.bodyLines = Math.max(1, design.pageLines - lines.length);
  }

  private pageHeading(): string[] {
    const { title, columns, pageWidth, leftMargin, rightMargin } = this.design;
    const titles = title
      .flatMap((line) => wrappedLines(line.trim(), TITLE_WIDTH))
      .map((line) => blanks((pageWidth - rightMargin - leftMargin - line.length) >> 1) + line);
    const headings = columns.map(({ heading, width }, index) =>
      this.isNumber[index] ? heading.map((line) => line.padStart(width)) : heading,
    );
    return [
      ...(this.isPlain ? [] : this.numberAndDate()),
      ...titles,
      '',
      ...this.sideBySide(headings),
      '',
      '',
    ];
  }

  private numberAndDate(): string[] {
    const { design, run } = this;
    const width = Math.max(1, design.pageWidth - design.leftMargin - 2 * HEADING_INSET);
    const [first = '', ...rest] = (run.clauses.heading ?? '')
      .split(';')
      .flatMap((line) => wrappedLines(line.trim(), width))
      .map((line) => blanks(HEADING_INSET + ((width - line.length) >> 1)) + line);
    const number = `Page No.${String(this.pageNumber).padStart(6)}`;
    return [number + first.slice(number.length), ...rest, dateText(dayOf(now()), run.machine.settings)];
  }
}

/** Prints a .frm report into the run's printout. */
export function printColumns(design: ColumnReport, run: ReportRun): Steps {
  return new ColumnPrinter(design, run).print();
}
