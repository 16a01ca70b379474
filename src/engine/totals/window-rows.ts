// Window functions. The rows are sorted by each call's partition and order, and its values are worked out in that order.
import { stage, type Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { TYPE_NAMES } from '../../base/value.ts';
import { ResultTable, type ResultColumn } from '../../data/result-table.ts';
import { compileExpression, fieldExpression, type Expression } from '../../query/compile.ts';
import type { WindowFrame } from '../../query/sql/query.ts';
import { trueTree } from '../../query/syntax/build-tree.ts';
import { keyComparer, keyOf, type Key } from '../keys/keys.ts';
import type { OrderKey, PlanExpression, WindowCall } from '../plans/plan.ts';
import { resultColumnOf } from '../rows/columns.ts';
import { resultReader } from '../rows/project-rows.ts';
import type { Selection } from '../rows/selection.ts';
import type { Accumulator } from './accumulator.ts';
import { compileAggregate } from './aggregates.ts';

const ROWS_A_STEP = 4096;
const USUAL_FRAME: WindowFrame = { unit: 'range', from: -Infinity, to: 0 };

/** A row in its partition. Places count from 0, and each range ends before its `to`. */
interface Position {
  readonly place: number;
  readonly size: number;
  /** The rows that tie with this one in the window's order, and how many different such sets come before them. */
  readonly ties: { readonly from: number; readonly to: number; readonly number: number };
  readonly frame: { readonly from: number; readonly to: number };
  /** Moves the cursor to a place in the partition. */
  readonly goTo: (place: number) => void;
}

/** A call that is ready to run. `start` is called for each partition, and its result for each row in turn. */
interface CompiledCall {
  readonly column: ResultColumn;
  readonly start: () => (position: Position) => Key;
}

interface WindowFunction {
  /** The least and the most arguments. */
  readonly takes: readonly [number, number];
  readonly gives: 'count' | 'number' | 'same';
  readonly value: (position: Position, args: readonly Expression[]) => Key;
}

function valueAt({ goTo, size }: Position, place: number, expression: Expression): Key {
  return place >= 0 && place < size ? (goTo(place), keyOf(expression)) : null;
}

function countIn(expression: Expression, position: Position, least: number): number | null {
  const count = valueAt(position, position.place, expression);
  if (count === null || (Number.isInteger(Number(count)) && Number(count) >= least))
    return count === null ? null : Number(count);
  throw new UserError(`A window function needs a whole number${least > 0 ? ' above 0' : ''} here.`);
}

function shifted(direction: number): WindowFunction {
  const value: WindowFunction['value'] = (position, [own, distance, fallback]) => {
    const count = distance ? countIn(distance, position, -Infinity) : 1;
    if (count === null) return null;
    const place = position.place + direction * count;
    return fallback && (place < 0 || place >= position.size)
      ? valueAt(position, position.place, fallback)
      : valueAt(position, place, own!);
  };
  return { takes: [1, 3], gives: 'same', value };
}

function inFrame(position: Position, place: number, expression: Expression): Key {
  return place >= position.frame.from && place < position.frame.to
    ? valueAt(position, place, expression)
    : null;
}

/** The first tiles take one row more than the others, if the rows do not divide evenly. */
function tileOf(position: Position, [tiles]: readonly Expression[]): Key {
  const count = countIn(tiles!, position, 1);
  if (count === null) return null;
  const [small, larger] = [Math.floor(position.size / count), position.size % count];
  const inLarger = larger * (small + 1);
  return (
    1 +
    (position.place < inLarger
      ? Math.floor(position.place / (small + 1))
      : larger + Math.floor((position.place - inLarger) / small))
  );
}

/** The functions that exist only over a window, by name. */
export const WINDOW_FUNCTIONS: Readonly<Record<string, WindowFunction>> = {
  ROW_NUMBER: { takes: [0, 0], gives: 'count', value: ({ place }) => place + 1 },
  RANK: { takes: [0, 0], gives: 'count', value: ({ ties }) => ties.from + 1 },
  DENSE_RANK: { takes: [0, 0], gives: 'count', value: ({ ties }) => ties.number + 1 },
  PERCENT_RANK: {
    takes: [0, 0],
    gives: 'number',
    value: ({ ties, size }) => ties.from / Math.max(1, size - 1),
  },
  CUME_DIST: { takes: [0, 0], gives: 'number', value: ({ ties, size }) => ties.to / size },
  NTILE: { takes: [1, 1], gives: 'count', value: tileOf },
  LAG: shifted(-1),
  LEAD: shifted(1),
  FIRST_VALUE: {
    takes: [1, 1],
    gives: 'same',
    value: (position, [own]) => inFrame(position, position.frame.from, own!),
  },
  LAST_VALUE: {
    takes: [1, 1],
    gives: 'same',
    value: (position, [own]) => inFrame(position, position.frame.to - 1, own!),
  },
  NTH_VALUE: {
    takes: [2, 2],
    gives: 'same',
    value: (position, [own, nth]) =>
      inFrame(position, position.frame.from + (countIn(nth!, position, 1) ?? -Infinity) - 1, own!),
  },
};

/** Serves frames that reach to the end of the partition. They are all worked out in one pass, from the last row back. */
function fromTheEnd(accumulator: Accumulator): (position: Position) => Key {
  const results = [accumulator.result(0)];
  return ({ size, frame, goTo }) => {
    while (results.length <= size - frame.from) {
      goTo(size - results.length);
      accumulator.add(0);
      results.push(accumulator.result(0));
    }
    return results[size - frame.from]!;
  };
}

/** While a frame only grows at its end, as for a running total, each row is added once. */
function aggregateCall(call: WindowCall, input: Selection): CompiledCall {
  const [argument = { text: '', tree: trueTree() }, separator] = call.args;
  const between = separator && String(compileExpression(separator, input.scopeOf(separator.context)).value());
  const aggregate = compileAggregate(
    { name: call.function, function: call.function, argument, separator: between },
    input.scopeOf(),
  );
  const { from: first, to: last } = call.frame ?? USUAL_FRAME;
  if (Number.isFinite(first) && last === Infinity && !separator)
    return { column: aggregate, start: () => fromTheEnd(aggregate.start()) };
  const start: CompiledCall['start'] = () => {
    let held: { readonly accumulator: Accumulator; readonly from: number; to: number } | undefined;
    return ({ frame: { from, to }, goTo }) => {
      if (held?.from !== from) held = { accumulator: aggregate.start(), from, to: from };
      for (; held.to < to; held.to++) {
        goTo(held.to);
        held.accumulator.add(0);
      }
      return held.accumulator.result(0);
    };
  };
  return { column: aggregate, start };
}

function compileCall(call: WindowCall, input: Selection): CompiledCall {
  const own = WINDOW_FUNCTIONS[call.function];
  if (!own) return aggregateCall(call, input);
  const args = call.args.map((arg) => compileExpression(arg, input.scopeOf(arg.context)));
  const [first, , fallback] = args;
  if (fallback && !fallback.isAlwaysNull && fallback.type !== first!.type)
    throw new UserError(
      `The last argument of ${call.function} must be ${TYPE_NAMES[first!.type]}, like the first.`,
    );
  const column: ResultColumn =
    own.gives === 'same'
      ? { ...resultColumnOf(first!), ...(fallback && { width: undefined }) }
      : { name: call.function, type: 'N', decimals: own.gives === 'count' ? 0 : undefined };
  return { column, start: () => (position) => own.value(position, args) };
}

/** Gives a function that finds where a run of rows with equal keys ends. */
function runFinder(
  keys: readonly PlanExpression[],
  input: Selection,
): (recnos: Uint32Array, from: number) => number {
  const expressions = keys.map((key) => compileExpression(key, input.scopeOf(key.context)));
  const comparers = expressions.map((expression) => keyComparer(expression, input.row));
  const { cursor } = input.row;
  return (recnos, from) => {
    if (keys.length === 0) return recnos.length;
    cursor.goTo(recnos[from]!);
    const first = expressions.map(keyOf);
    const isSame = (recno: number): boolean => (
      cursor.goTo(recno),
      expressions.every((one, index) => comparers[index]!(first[index]!, keyOf(one)) === 0)
    );
    let to = from + 1;
    while (to < recnos.length && isSame(recnos[to]!)) to++;
    return to;
  };
}

/** Gives a job that works out a call's value for each row, by its record number. */
function valuesOf(
  call: WindowCall,
  { start }: CompiledCall,
  input: Selection,
): (sorted: Uint32Array) => Job<Key[]> {
  const [endOfPartition, endOfTies] = [runFinder(call.partitionBy, input), runFinder(call.orderBy, input)];
  const { unit, from, to } = call.frame ?? USUAL_FRAME;
  return function* (sorted) {
    const values = new Array<Key>(sorted.length + 1).fill(null);
    for (let done = 0; done < sorted.length;) {
      const recnos = sorted.subarray(done, endOfPartition(sorted, done));
      const [size, valueOf] = [recnos.length, start()];
      const goTo = (place: number): void => input.row.cursor.goTo(recnos[place]!);
      const within = (place: number): number => Math.max(0, Math.min(size, place));
      for (let place = 0, ties = { from: 0, to: 0, number: -1 }; place < size; place++) {
        if (place === ties.to) ties = { from: place, to: endOfTies(recnos, place), number: ties.number + 1 };
        const own = unit === 'range' ? ties : { from: place, to: place + 1 };
        const frame = { from: within(own.from + from), to: within(own.to + to) };
        values[recnos[place]!] = valueOf({ place, size, ties, frame, goTo });
        const isLongFrame = Number.isFinite(from + to) && frame.to - frame.from > ROWS_A_STEP;
        if (done++ % ROWS_A_STEP === 0 || isLongFrame) yield done / sorted.length;
      }
    }
    return values;
  };
}

/** Gives the empty table for a window node, and the job that fills it. `sorter` gives the input's records in an order. */
export function windowed(
  input: Selection,
  calls: readonly WindowCall[],
  sorter: (keys: readonly OrderKey[]) => () => Job<Uint32Array>,
): { table: ResultTable; fill: () => Job } {
  const { current, cursor } = input.row;
  const carried = cursor.table.fields.map((field) => ({
    ...fieldExpression(current, field),
    isAlwaysNull: field.kind.isAlwaysNull,
  }));
  const compiled = calls.map((call) => compileCall(call, input));
  const jobs = calls.map((call, index) => ({
    sort: sorter([
      ...call.partitionBy.map((key) => ({
        ...key,
        isDescending: false,
        collation: key.context?.comparesBy ?? 'machine',
      })),
      ...call.orderBy,
    ]),
    values: valuesOf(call, compiled[index]!, input),
  }));
  const table = new ResultTable(
    [...carried.map(resultColumnOf), ...compiled.map(({ column }) => column)],
    input.encoding,
  );
  const readers = carried.map(resultReader);
  function* fill(): Job {
    table.close();
    yield* stage(0, 0.4, input.fillTable());
    const results: Key[][] = [];
    for (const { sort, values } of jobs)
      results.push(yield* stage(0.4, 0.8, values(yield* stage(0.4, 0.4, sort()))));
    for (let recno = 1; recno <= cursor.table.recordCount; recno++) {
      cursor.goTo(recno);
      readers.forEach((read, index) => table.set(index, read()));
      results.forEach((values, index) => table.set(readers.length + index, values[recno]!));
      table.addRow();
      if (recno % ROWS_A_STEP === 0) yield 0.8 + (0.2 * recno) / cursor.table.recordCount;
    }
  }
  return { table, fill };
}
