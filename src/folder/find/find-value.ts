// This file looks for a value in every field and memo of many tables.
import type { Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { memoBlock } from '../../data/field-types/memos.ts';
import type { Field } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import type { Connection } from '../../engine/connection.ts';
import { outputName } from '../../engine/field-names.ts';
import { fieldColumn, type Column } from '../../engine/rows/columns.ts';
import { RowScope } from '../../engine/rows/row-scope.ts';
import { scan } from '../../engine/rows/scan.ts';
import type { WorkArea } from '../../engine/work-area.ts';
import { compileCondition } from '../../query/compile.ts';
import { eachTable, withTable, type TableFile, type UnreadTable } from '../folder-tables.ts';
import type { TypedCell } from '../typed-cell.ts';
import { BytePattern } from './byte-pattern.ts';
import { MemoFilter } from './memo-filter.ts';
import type { FieldTest, SoughtValue } from './sought-value.ts';

/** One field of one record that holds the sought value. */
export interface Hit {
  readonly table: TableFile;
  readonly recno: number;
  readonly field: string;
  readonly value: TypedCell;
}

/** Gives the test for each field that can hold the value. Text is decoded only if its bytes may match. */
function testsOf(table: Table, sought: SoughtValue, pattern: BytePattern): Map<Field, FieldTest> {
  const memos = table.memoFile && new MemoFilter(table.memoFile, pattern);
  const tests = new Map<Field, FieldTest>();
  for (const field of table.fields) {
    const { kind, offset, length } = field;
    const test = sought.testFor(field);
    if (!test || (kind.isPlainText && length < pattern.length) || (kind.isMemo && !memos)) continue;
    const inRecord: FieldTest = (record) =>
      pattern.isIn(record.bytes, record.at + offset, record.at + offset + length) && test(record);
    const inMemo: FieldTest = (record) => {
      const block = memoBlock(field, record);
      return block !== 0 && memos!.mayHold(block) && test(record);
    };
    tests.set(field, kind.isPlainText ? inRecord : kind.isMemo ? inMemo : test);
  }
  return tests;
}

function* searchTable(
  connection: Connection,
  area: WorkArea,
  sought: SoughtValue,
  found: (hit: Omit<Hit, 'table'>) => void,
): Job {
  const { table } = area;
  const row = new RowScope(connection, area);
  const { cursor, current } = row;
  const pattern = new BytePattern(sought.text, table.encoding);
  const tests = [...testsOf(table, sought, pattern)].map(([field, test]) => ({ field, test }));
  const texts = tests.flatMap(({ field }) => (field.kind.isPlainText ? field : []));
  const conditions = tests.flatMap(({ field }) => sought.conditionFor(field) ?? []);
  const inDigits = conditions.length > 0 ? compileCondition(conditions.join(' .OR. '), row).holds : undefined;
  const others = tests.flatMap(({ field, test }) =>
    field.kind.isPlainText || sought.conditionFor(field) ? [] : test,
  );
  // One look at all the text fields together rules out most records.
  const from = texts[0]?.offset ?? 0;
  const to = Math.max(0, ...texts.map(({ offset, length }) => offset + length));
  const holds = (): boolean => {
    if (to > 0 && pattern.isIn(cursor.bytes, cursor.at + from, cursor.at + to)) return true;
    if (inDigits?.()) return true;
    for (let index = 0; index < others.length; index++) if (others[index]!(cursor)) return true;
    return false;
  };
  const cells = new Map<Field, Column>();
  const visit = (): void => {
    for (const { field, test } of tests) {
      if (!test(cursor)) continue;
      const heading = cells.get(field) ?? fieldColumn(current, field);
      cells.set(field, heading);
      found({
        recno: cursor.recno,
        field: outputName(table, field),
        value: { cell: heading.cell(), heading },
      });
    }
  };
  if (tests.length > 0) yield* scan({ cursor, hidesDeleted: true, holds, visit });
  if (!table.memoFile && table.fields.some(({ kind }) => kind.isMemo))
    throw new UserError(`The memo file of ${table.fileName} cannot be read, so its memos were not searched.`);
}

/**
 * Looks for a value in the records that are not deleted, and calls `found` for each field that holds it. It gives the
 * tables that could not be searched in full.
 */
export function findValue(
  connection: Connection,
  tables: readonly TableFile[],
  sought: SoughtValue,
  found: (hit: Hit) => void,
): Job<UnreadTable[]> {
  return eachTable(connection.access.files, tables, (table) =>
    withTable(connection, table.path, (area) =>
      searchTable(connection, area, sought, (hit) => found({ table, ...hit })),
    ),
  );
}
