// The first half of the layout turns all that a report says into text, before it is known how wide anything is.
import type { Job } from '../base/job.ts';
import { grouped } from '../base/wording.ts';
import { keyComparer, keyOf, type Key } from '../engine/keys/keys.ts';
import { cellOf, type Column } from '../engine/rows/columns.ts';
import type { RowScope } from '../engine/rows/row-scope.ts';
import { visitRecords } from '../engine/rows/scan.ts';
import type { Accumulator } from '../engine/totals/accumulator.ts';
import { widthOf } from '../widgets/text-width.ts';
import type { CompiledReport } from './compile-report.ts';
import { ENTRY_PACKING, type Entry } from './entries.ts';
import { PackedList } from './packed-list.ts';
import { shownFigure, shownValue, valueFormatter } from './shown-value.ts';
import { isSimpleText } from './simple-text.ts';

/** A report's entries, with the widths that they need. */
export interface Gathered {
  readonly entries: PackedList<Entry>;
  /** The widest text of each column, of each total, and of the groups' labels. */
  readonly widest: { readonly columns: number[]; readonly totals: number[]; label: number };
}

interface OpenGroup {
  readonly key: Key;
  readonly label: string;
  readonly from: number;
  readonly accumulators: readonly Accumulator[];
}

/** The number of entries that are compressed together. */
export const ENTRIES_A_PACK = 500;

function widen(widths: number[], texts: readonly string[], isSimple = false): void {
  texts.forEach((text, index) => {
    if (2 * text.length > widths[index]!)
      widths[index] = Math.max(widths[index]!, isSimple ? text.length : widthOf(text));
  });
}

class Gatherer implements Gathered {
  readonly entries = new PackedList<Entry>(ENTRIES_A_PACK, ENTRY_PACKING);
  readonly widest: Gathered['widest'];
  /** Holds a group for all rows, and then each group that the current row is in. */
  private readonly open: OpenGroup[];
  private readonly comparers: ((a: Key, b: Key) => number)[];
  private readonly formatters: (() => string)[];

  constructor(
    private readonly report: CompiledReport,
    private readonly row: RowScope,
    private readonly isSummary: boolean,
  ) {
    this.widest = { columns: report.columns.map(() => 0), totals: report.totals.map(() => 0), label: 0 };
    this.comparers = report.groups.map(({ key }) => keyComparer(key.expression, row));
    this.formatters = report.columns.map((column) => valueFormatter(column, row.rules, column.picture));
    this.open = [{ key: null, label: '', from: 0, accumulators: this.newAccumulators() }];
  }

  take(index: number): void {
    const { groups, children } = this.report;
    const keys = groups.map(({ key }) => keyOf(key.expression));
    const changed = keys.findIndex(
      (key, level) => index === 0 || this.comparers[level]!(key, this.open[level + 1]!.key) !== 0,
    );
    if (changed >= 0) this.closeFrom(changed + 1, index);
    for (let level = changed; level >= 0 && level < groups.length; level++)
      this.openGroup(level, keys[level]!, index);
    this.addRow(false);
    children?.each(() => this.addRow(true));
  }

  closeFrom(depth: number, to: number): void {
    const { totals, columns } = this.report;
    while (this.open.length > depth) {
      const { label, from, accumulators } = this.open.pop()!;
      const texts = totals.map((total, index) => {
        const cell = cellOf(accumulators[index]!.result(0), total);
        const picture = total.decimals === undefined ? undefined : columns[total.column]?.picture;
        return total.word === 'Count'
          ? grouped(Number(cell))
          : shownFigure(cell, total, this.row.rules, picture);
      });
      widen(this.widest.totals, texts);
      this.entries.push({ kind: 'totals', level: this.open.length - 1, label, texts, rows: [from, to] });
    }
  }

  private newAccumulators(): Accumulator[] {
    return this.report.totals.map(({ start }) => start());
  }

  private openGroup(level: number, key: Key, from: number): void {
    const group = this.report.groups[level]!;
    const shown = (column: Column): string => shownValue(column, this.row.rules) || '(blank)';
    const label = shown(group.footer ?? group.key);
    this.widest.label = Math.max(this.widest.label, widthOf(label));
    this.entries.push({
      kind: 'group',
      level,
      label: group.header ? shown(group.header) : `${group.key.name}: ${shown(group.key)}`,
    });
    this.open.push({ key, label, from, accumulators: this.newAccumulators() });
  }

  private addRow(isChild: boolean): void {
    const { columns, totals } = this.report;
    for (const { accumulators } of this.open)
      for (let index = 0; index < totals.length; index++)
        if (totals[index]!.isOfChild === isChild) accumulators[index]!.add(0);
    if (this.isSummary || !columns.some(({ isOfChild }) => isOfChild === isChild)) return;
    const texts = columns.map(({ isOfChild }, index) =>
      isOfChild === isChild ? this.formatters[index]!() : '',
    );
    const isSimple = texts.every(isSimpleText);
    widen(this.widest.columns, texts, isSimple);
    this.entries.push({ kind: 'row', texts, isChild, isSimple });
  }
}

/** Evaluates the report for these records, in this order, and gives its entries. A summary has no entries for rows. */
export function* gather(
  report: CompiledReport,
  row: RowScope,
  recnos: Uint32Array,
  isSummary: boolean,
): Job<Gathered> {
  const gatherer = new Gatherer(report, row, isSummary);
  yield* visitRecords(row.cursor, recnos, (index) => gatherer.take(index));
  if (recnos.length > 0) gatherer.closeFrom(0, recnos.length);
  return gatherer;
}
