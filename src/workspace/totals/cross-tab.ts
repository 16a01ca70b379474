// A cross-tab is made of three sets of totals: by cell, by row and by column. This file lays the cells out in their rows.
import { decimalText, tidied } from '../../base/decimal.ts';
import { stage, type Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import type { Value } from '../../base/value.ts';
import { grouped } from '../../base/wording.ts';
import { BLANK } from '../../data/field.ts';
import { ResultTable, type ResultValue } from '../../data/result-table.ts';
import { isDecimal, keyOf, type Key } from '../../engine/keys/keys.ts';
import { sortedBy } from '../../engine/plans/build-plan.ts';
import type { Plan, Scan, UnlimitedPlan } from '../../engine/plans/plan.ts';
import { resultColumnOf, type Cell, type Column } from '../../engine/rows/columns.ts';
import type { Listing } from '../../engine/rows/listing.ts';
import { totalledBy, type Totalled } from './grouped-rows.ts';
import { addsUp } from './question.ts';
import { indexesFrom, orderByColumn, type Stages } from './stages.ts';

/** A cross-tab that would be larger than this is refused. */
const CROSS_TAB_LIMITS = { columns: 1000, cells: 20_000_000 };
const CELLS_A_STEP = 16_384;
const SAMPLE_RECORDS = 20_000;
const ADVICE = 'Choose fewer rows, or put a key with fewer values across, such as a month or a range.';

/** Describes one value of the key that goes across. */
export interface AcrossValue {
  readonly value: Key;
  readonly heading: string;
  /** These are the figures of all rows that have this value. */
  readonly totals: readonly Cell[];
}

/** Holds a cross-tab. Its columns are the keys, the figures of the whole row, and then the figures for each value. */
export interface CrossTab {
  readonly rows: Scan;
  readonly values: readonly AcrossValue[];
}

/** Gives a value that is the same for two rows just when these columns have the same values in both. */
function identityOf(columns: readonly Column[]): Value {
  if (columns.length !== 1) return JSON.stringify(columns.map((column) => identityOf([column])));
  const key = keyOf(columns[0]!.expression);
  return isDecimal(key) ? decimalText(tidied(key)) : key;
}

function acrossValueOf([key, ...figures]: readonly Column[]): AcrossValue {
  const value = keyOf(key!.expression);
  const heading = value === null ? '(NULL)' : key!.cell()?.trim() || '(blank)';
  return { value, heading, totals: figures.map(({ cell }) => cell()) };
}

/** Numbers the rows of a listing by the values of its first `count` columns. */
function* placesIn(listing: Listing, count: number): Job<Map<Value, number>> {
  const places = new Map<Value, number>();
  for (let line = 0; line < listing.length; line++) {
    places.set(identityOf(listing.at(line).slice(0, count)), line);
    if (line % CELLS_A_STEP === 0) yield line / listing.length;
  }
  return places;
}

/** Chains together the cells of each row. `first` and `next` hold the number of a cell plus 1, or 0 at the end. */
function* cellsByRow(
  cells: Listing,
  rows: Listing,
  keyCount: number,
): Job<{ first: Uint32Array; next: Uint32Array }> {
  const places = yield* stage(0, 0.3, placesIn(rows, keyCount));
  const [first, next] = [new Uint32Array(rows.length), new Uint32Array(cells.length)];
  for (let cell = 0; cell < cells.length; cell++) {
    const row = places.get(identityOf(cells.at(cell).slice(0, keyCount)))!;
    next[cell] = first[row]!;
    first[row] = cell + 1;
    if (cell % CELLS_A_STEP === 0) yield 0.3 + (0.7 * cell) / cells.length;
  }
  return { first, next };
}

/** Gives the plan for those of some rows that are among the first records of their table. */
function amongFirst(plan: Plan, count: number): UnlimitedPlan {
  if (plan.kind === 'filter') return { ...plan, input: amongFirst(plan.input, count) };
  return { kind: 'seek', input: plan as Scan, sought: Uint32Array.from(indexesFrom(1, count)) };
}

/**
 * Refuses a cross-tab of a large table at once if its first records already give too many columns. The input of `rows`
 * is a scan, perhaps under filters.
 */
export function* checkFirstRecords(stages: Stages, rows: Totalled): Job {
  if (stages.open(rows.input).row.area.table.recordCount < 5 * SAMPLE_RECORDS) return;
  const sample = { ...rows, input: amongFirst(rows.input, SAMPLE_RECORDS), calls: [] };
  const { length } = yield* stages.listing(totalledBy(sample, [rows.keys.length - 1]));
  if (length * rows.calls.length > CROSS_TAB_LIMITS.columns)
    throw new UserError(
      `This cross-tab would have more columns than the limit of ${grouped(CROSS_TAB_LIMITS.columns)}. ${ADVICE}`,
    );
}

function checkSize(rowCount: number, columnCount: number): void {
  if (columnCount > CROSS_TAB_LIMITS.columns)
    throw new UserError(
      `This cross-tab would have ${grouped(columnCount)} columns, and the limit is ${grouped(CROSS_TAB_LIMITS.columns)}. ${ADVICE}`,
    );
  if (rowCount * columnCount > CROSS_TAB_LIMITS.cells)
    throw new UserError(
      `This cross-tab would have ${grouped(rowCount * columnCount)} cells, and the limit is ${grouped(CROSS_TAB_LIMITS.cells)}. ${ADVICE}`,
    );
}

/** Makes the cross-tab of stored rows, whose last key goes across. A cell with no records is 0 for a count or a sum. */
export function* crossTabOf(stages: Stages, stored: Totalled): Job<CrossTab> {
  const [keyCount, figureCount] = [stored.keys.length - 1, stored.calls.length];
  const byColumn = sortedBy(totalledBy(stored, [keyCount]), [orderByColumn(0)]);
  const across = yield* stage(0, 0.1, stages.listing(byColumn));
  checkSize(1, across.length * figureCount);
  const rows = yield* stage(0.1, 0.2, stages.listing(totalledBy(stored, indexesFrom(0, keyCount))));
  checkSize(rows.length, across.length * figureCount);
  const cells = yield* stage(0.2, 0.4, stages.listing(stored.isGrouped ? stored.input : totalledBy(stored)));
  const { first, next } = yield* stage(0.4, 0.6, cellsByRow(cells, rows, keyCount));
  const places = yield* stage(0.6, 0.6, placesIn(across, 1));
  const values = indexesFrom(0, across.length).map((line) => acrossValueOf(across.at(line)));

  const own = rows.columns.map(({ expression }) => resultColumnOf(expression));
  const table = new ResultTable(
    [...own, ...values.flatMap(() => own.slice(keyCount))].map((one, index) => ({
      ...one,
      name: `C${index}`,
    })),
    rows.selection.encoding,
  );
  const crossTab = { rows: stages.adopt(table), values };
  const empty = stored.calls.map((call): ResultValue => (addsUp(call) || call.isDistinct ? 0 : BLANK));
  const rowsAStep = Math.ceil(CELLS_A_STEP / table.fields.length);
  for (let row = 0; row < rows.length; row++) {
    rows.at(row).forEach(({ expression }, index) => table.set(index, keyOf(expression)));
    for (let index = own.length; index < table.fields.length; index++)
      table.set(index, empty[(index - own.length) % figureCount]!);
    for (let cell = first[row]!; cell > 0; cell = next[cell - 1]!) {
      const [key, ...figures] = cells.at(cell - 1).slice(keyCount);
      const start = own.length + places.get(identityOf([key!]))! * figureCount;
      figures.forEach(({ expression }, index) => table.set(start + index, keyOf(expression)));
    }
    table.addRow();
    if (row % rowsAStep === 0) yield 0.6 + (0.4 * row) / rows.length;
  }
  return crossTab;
}
