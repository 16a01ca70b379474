import { composed } from '../../base/accents.ts';
import { stage, type Job } from '../../base/job.ts';
import { compileCondition, compileExpression } from '../../query/compile.ts';
import { callTree, chainTree, valueTree } from '../../query/syntax/build-tree.ts';
import { parse } from '../../query/syntax/parser.ts';
import { upper } from '../../query/values/text.ts';
import type { Connection } from '../connection.ts';
import type { WorkArea } from '../work-area.ts';
import { columnOf, shownCell } from './columns.ts';
import type { RowList } from './row-list.ts';
import { RowScope } from './row-scope.ts';
import { atRecord } from './scan.ts';

/** The row in which a search found its text. */
export interface Found {
  readonly place: number;
  /** The expression of the first column that has the text. */
  readonly column: string;
  readonly hasWrapped: boolean;
}

const ROWS_A_STEP = 512;

/** Gives the test for one column, or undefined for one that can never show such text, which spares formatting all its numbers. */
function testOf(column: string, text: string, row: RowScope): (() => boolean) | undefined {
  const expression = compileExpression(column, row);
  const sought = valueTree({ type: 'C', value: composed(upper(text)) });
  if (expression.type === 'C')
    return compileCondition(
      { text: `${column} ${text}`, tree: chainTree('$', [sought, callTree('UPPER', parse(column))]) },
      row,
    ).holds;
  if (!/^[\d .,/:-]+$/.test(text) || expression.type === 'L') return undefined;
  const shown = columnOf(expression);
  return () => shownCell(shown.cell(), shown, row.rules).includes(text.trim());
}

/** Gives a search through `rows` for text in any of `columns`, in any letter case. It goes round once. */
export function rowFinder(
  connection: Connection,
  area: WorkArea,
  rows: RowList,
  columns: readonly string[],
  text: string,
): (from: number, includesFrom: boolean) => Job<Found | undefined> {
  const row = new RowScope(connection, area);
  const tests = columns.map((column) => testOf(column, text, row));
  const columnAt = (place: number): string | undefined => {
    row.cursor.goTo(rows.recnoAt(place));
    try {
      return columns[tests.findIndex((test) => test?.())];
    } catch (error) {
      throw atRecord(error, row.cursor);
    }
  };
  return function* (from, includesFrom) {
    yield* stage(0, 0, rows.load());
    const total = rows.count ?? area.table.recordCount;
    for (let place = from, hasWrapped = false, steps = 0; ; steps++) {
      const column = steps > 0 || includesFrom ? columnAt(place) : undefined;
      if (column !== undefined) return { place, column, hasWrapped };
      if (steps > 0 && place === from) return undefined;
      const next = rows.step(place, 1);
      hasWrapped ||= next === place;
      place = next === place ? rows.first! : next;
      if (steps % ROWS_A_STEP === 0) yield Math.min(1, steps / total);
    }
  };
}
