import { withoutNoise } from '../../base/decimal.ts';
import { stage, type Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { TYPE_NAMES, type Value } from '../../base/value.ts';
import { BLANK } from '../../data/field.ts';
import { ResultTable, type ResultColumn, type ResultValue } from '../../data/result-table.ts';
import type { Expression } from '../../query/compile.ts';
import { toDateTime } from '../../query/match-overload.ts';
import { keyOf } from '../keys/keys.ts';
import { resultColumnOf } from './columns.ts';
import type { RowStream } from './selection.ts';

/** Rows with the compiled expressions that read the values which are wanted of each. */
export interface OpenOutput {
  readonly rows: RowStream;
  readonly values: readonly Expression[];
  /** This is called for each row that is stored, while that row is current. */
  readonly onRow?: (() => void) | undefined;
}

/** Gives a function that reads an expression's value for a result table, in which a blank stays a blank. */
export function resultReader(expression: Expression): () => ResultValue {
  const { source, type, width, value } = expression;
  const isBlank = source?.field.reader.isBlank;
  if (type === 'C')
    return width === undefined || source?.field.kind.isBinary ? value : () => keyOf(expression);
  return () => {
    const key = keyOf(expression);
    if (key !== null && isBlank?.(source!.area.locate())) return BLANK;
    return typeof key === 'number' && !source ? withoutNoise(key) : key;
  };
}

function asDateTime(expression: Expression): Expression {
  const value = (): Value => {
    const date = expression.value();
    return date === null ? null : toDateTime(Number(date));
  };
  return { ...expression, type: 'T', value, source: undefined };
}

/** Describes one column that is to hold the values of several expressions, which must be of one type, or dates and date-times. */
function columnFor(name: string, index: number, expressions: readonly Expression[]): ResultColumn {
  const all = expressions.map(resultColumnOf);
  const known = all.filter(({ isAlwaysNull }) => !isAlwaysNull);
  const first = known.find(({ type }) => type === 'T') ?? known[0] ?? all[0]!;
  const other = known.find(({ type }) => type !== first.type && !(type === 'D' && first.type === 'T'));
  if (other)
    throw new UserError(
      `Column ${index + 1} is ${TYPE_NAMES[first.type]} in one of the combined queries, but ${TYPE_NAMES[other.type]} in another. Use CAST to make them alike.`,
    );
  return {
    ...first,
    name,
    decimals: known.reduce(
      (most, { decimals }) =>
        most === undefined || decimals === undefined ? undefined : Math.max(most, decimals),
      first.decimals,
    ),
    width: known.every(({ width }) => width === first.width) ? first.width : undefined,
    isExact: known.some(({ isExact }) => isExact),
  };
}

/** Gives the empty table for the rows of some outputs, and the job that fills it with them in turn. */
export function projected(
  outputs: readonly OpenOutput[],
  names: readonly string[],
  atMost = Infinity,
): { table: ResultTable; fill: () => Job } {
  const columns = names.map((name, index) =>
    columnFor(
      name,
      index,
      outputs.map(({ values }) => values[index]!),
    ),
  );
  const table = new ResultTable(columns, outputs[0]!.rows.encoding);
  function* fill(): Job {
    table.close();
    for (const [turn, { rows, values, onRow }] of outputs.entries()) {
      const readers = values.map((value, index) =>
        resultReader(value.type === 'D' && columns[index]!.type === 'T' ? asDateTime(value) : value),
      );
      const add = (): boolean => {
        for (let index = 0; index < readers.length; index++) table.set(index, readers[index]!());
        table.addRow();
        onRow?.();
        return table.recordCount >= atMost;
      };
      if (table.recordCount < atMost)
        yield* stage(turn / outputs.length, (turn + 1) / outputs.length, rows.each(add, values));
    }
  }
  return { table, fill };
}
