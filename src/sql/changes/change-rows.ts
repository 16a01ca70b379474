// INSERT, UPDATE and DELETE. Each works its rows out in full before it changes any, and so never sees its own changes.
import { stage, type Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { counted } from '../../base/wording.ts';
import { Cursor } from '../../data/cursor.ts';
import { BLANK, fullName, type Field } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import { KEEP, whyFixed, type Assignment } from '../../engine/changes/assignment.ts';
import { makeChange } from '../../engine/changes/change.ts';
import { editorOf, fieldsOf, othersOf, outcomeText, sampler } from '../../engine/changes/edit-rows.ts';
import { FEW_RECORDS, type TableChange } from '../../engine/changes/table-change.ts';
import { fieldColumn } from '../../engine/rows/columns.ts';
import { recordScope } from '../../engine/rows/record-scope.ts';
import { scan } from '../../engine/rows/scan.ts';
import { ExpressionError } from '../../query/expression-error.ts';
import type { ColumnValue, Insert, RowEdit } from '../../query/sql/change-statement.ts';
import type { Named, Query, Select } from '../../query/sql/query.ts';
import type { Tree } from '../../query/syntax/tree.ts';
import { SqlRows } from '../sql-rows.ts';
import { faultAt, fieldOf, type ChangeContext, type SqlOutcome } from './change-context.ts';
import { constantOf, givenOf, storedValue, type Given } from './stored-value.ts';

/** The values of one row. One is undefined where the field is to get its default. */
type Values = readonly (Given | null | undefined)[];

function queryOf(trees: readonly Tree[], rest: Partial<Select> = {}): Query {
  const items = trees.map((tree, index) => ({ kind: 'expression' as const, tree, name: `#value${index}` }));
  return { kind: 'query', body: { kind: 'select', items, ...rest } };
}

/** Stores the rows of a query, and then gives the values of each to `visit`. */
function* eachStored(rows: SqlRows, visit: (values: Values) => void): Job {
  const { table } = yield* stage(0, 0.5, rows.stored());
  try {
    const { cursor, current } = recordScope(table);
    const columns = table.fields.map((field) => fieldColumn(current, field));
    yield* stage(0.5, 1, scan({ cursor, hidesDeleted: false, visit: () => visit(columns.map(givenOf)) }));
  } finally {
    table.close();
  }
}

function fieldsNamed(context: ChangeContext, table: Table, columns: readonly Named[]): Field[] {
  const fields = columns.map((column) => fieldOf(context, table, column));
  const repeat = columns.find((_, index) => fields.indexOf(fields[index]!) < index);
  if (repeat) throw faultAt(context, repeat, `${repeat.name} is named twice. Leave one out.`);
  return fields;
}

/** Makes the assignment of a value that `read` gives for each row. */
function assignmentOf(
  { isFoxPro, workspace }: ChangeContext,
  { table, rules }: TableChange,
  field: Field,
  read: () => Values[number],
): Assignment {
  const standard = rules.defaults.findLast((one) => one.field === field);
  const value: Assignment['value'] = () => {
    const given = read();
    if (field.counter && given) throw new UserError(`${whyFixed(field)} Leave it out.`);
    if (field.counter) return KEEP;
    if (given) return storedValue(given, field, table, isFoxPro);
    if (given === undefined && standard) return standard.value();
    // An integer has no blank, so its rule could not tell that it got no value.
    if (rules.required.has(field)) throw new UserError('A value is required.');
    if (given === undefined) return field.isNull && !isFoxPro ? null : BLANK;
    const stored = storedValue(null, field, table, isFoxPro);
    if (stored === BLANK && field.kind.valueType === 'C')
      workspace.warn(
        `${table.fileName}: ${fullName(field)} cannot hold NULL, so it gets empty text instead.`,
      );
    return stored;
  };
  return { field, value };
}

/** Works out a row of VALUES. A query is needed only for what is more than a constant. */
function* valuesOf(context: ChangeContext, row: readonly ColumnValue[]): Job<Values> {
  const values = row.map((tree) => tree && constantOf(tree));
  const others = [...row.keys()].filter((index) => row[index] && values[index] === undefined);
  if (others.length === 0) return values;
  const { selection, columns } = yield* context.select(queryOf(others.map((index) => row[index]!)));
  const read = (): void => columns.forEach((column, place) => (values[others[place]!] = givenOf(column)));
  yield* stage(
    0,
    0,
    selection.each(
      read,
      columns.map(({ expression }) => expression),
    ),
  );
  return values;
}

/** Runs INSERT. */
export function* insertRows(
  context: ChangeContext,
  { table: named, columns, source }: Insert,
): Job<SqlOutcome> {
  const { workspace, isTrial } = context;
  const table = context.tableNamed(named);
  const fields = columns ? fieldsNamed(context, table, columns) : table.fields;
  const checkCount = (count: number, place: { readonly at: number }): void => {
    if (count !== fields.length)
      throw faultAt(
        context,
        place,
        `This gives ${counted(count, 'value')} for ${counted(fields.length, 'column')}. Give one for each, or list the columns after the table's name.`,
      );
  };
  const written: Values[] = [];
  for (const row of 'rows' in source ? source.rows : []) {
    checkCount(row.length, row[0] ?? named);
    written.push(yield* valuesOf(context, row));
  }
  const title = `SQL INSERT in ${table.fileName}`;
  return yield* makeChange(workspace, { isTrial, title }, function* (change) {
    const part = change.of(table);
    const samples = isTrial ? sampler(part, table.fields, workspace.settings) : [];
    let current: Values = [];
    const assignments = table.fields.flatMap((field) => {
      const index = fields.indexOf(field);
      if (index < 0 && part.rules.defaults.some((one) => one.field === field)) return [];
      return assignmentOf(context, part, field, () => current[index]);
    });
    const add = (values: Values): void => {
      current = values;
      part.append((record) => part.assign(record, assignments));
    };
    written.forEach(add);
    if ('query' in source) {
      const rows = yield* stage(0, 0, context.select(source.query));
      checkCount(rows.columns.length, named);
      yield* eachStored(rows, add);
    }
    const count = part.changedCount;
    return {
      message: `${counted(count, 'record')} ${isTrial ? 'would be ' : ''}added to ${table.fileName}.`,
      count,
      samples,
    };
  });
}

/**
 * Locks the rows that a query finds, or the whole file if they are many. It gives the records that were locked, or
 * undefined for the file.
 */
function* lockRows(
  context: ChangeContext,
  { writer }: TableChange,
  query: Query,
): Job<Set<number> | undefined> {
  const { selection, columns } = yield* context.select(query);
  const { expression } = columns[0]!;
  const found = new Set<number>();
  yield* selection.scan(() => found.add(Number(expression.value())).size > FEW_RECORDS, [expression]);
  if (found.size > FEW_RECORDS) return void writer.lockFile();
  for (const recno of found) writer.lockRecord(recno);
  return found;
}

/** Plans the query of an UPDATE. The record's number is no total, so it is what the planner refuses beside an aggregate. */
function* newValuesOf(
  context: ChangeContext,
  query: Query,
  recno: Tree,
  trees: readonly Tree[],
): Job<SqlRows> {
  try {
    return yield* context.select(query);
  } catch (error) {
    if (!(error instanceof ExpressionError) || error.at !== recno.at || !trees[0]) throw error;
    throw faultAt(
      context,
      trees[0],
      'SET cannot hold an aggregate by itself. Put it in a subquery, as in (SELECT MAX(qty) FROM orders).',
    );
  }
}

/**
 * Runs UPDATE or DELETE. The rows are found and locked, and then the query is asked again, so that the condition and the
 * new values see whatever another program has written in between.
 */
export function* editSqlRows(context: ChangeContext, statement: RowEdit): Job<SqlOutcome> {
  const { workspace, isTrial } = context;
  const { kind, table: named, alias, assignments, where } = statement;
  const table = context.tableNamed(named);
  const fields = fieldsNamed(
    context,
    table,
    assignments.map(({ column }) => column),
  );
  const fixed = fields.findIndex((field) => field.counter);
  if (fixed >= 0)
    throw faultAt(context, assignments[fixed]!.column, `${whyFixed(fields[fixed]!)} Leave it out.`);
  const trees = assignments.flatMap(({ value }) => value ?? []);
  const recno: Tree = {
    kind: 'call',
    name: 'RECNO',
    args: [],
    at: named.at,
    end: named.at + named.name.length,
  };
  const source = { from: { ...named, kind: 'table' as const, alias }, where };
  const title = `SQL ${kind.toUpperCase()} in ${table.fileName}`;
  const { change, samples, ...counts } = yield* makeChange(workspace, { isTrial, title }, function* (change) {
    const part = change.of(table);
    const cursor = new Cursor(table);
    let current: Values = [];
    const edit =
      kind === 'delete'
        ? kind
        : assignments.map(({ value }, index) => {
            const place = value ? trees.indexOf(value) + 1 : -1;
            return assignmentOf(context, part, fields[index]!, () => current[place]);
          });
    const samples = sampler(part, fieldsOf(edit), workspace.settings);
    const editRow = editorOf(part, cursor, edit);
    const locked = yield* stage(0, 0.2, lockRows(context, part, queryOf([recno], source)));
    const rows = yield* stage(
      0.2,
      0.2,
      newValuesOf(context, queryOf([recno, ...trees], source), recno, trees),
    );
    let matched = 0;
    const visit = (values: Values): void => {
      const number = Number(values[0]!.value);
      if (locked && !locked.has(number)) return;
      current = values;
      cursor.goTo(number);
      part.rules.standOn(cursor);
      matched++;
      editRow();
    };
    if (locked?.size !== 0) yield* stage(0.2, 1, eachStored(rows, visit));
    return { change, samples, matched, changed: part.changedCount };
  });
  const outcome = { ...counts, others: othersOf(change, counts.changed) };
  return {
    message: outcomeText(outcome, kind === 'delete' ? kind : [], isTrial),
    count: counts.matched,
    samples,
  };
}
