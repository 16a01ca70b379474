// Each shortcut takes a checked call and gives one of the same meaning, or nothing if it does not apply.
import { BLANK_DATE } from '../../base/calendar.ts';
import { compareDecimals, decimalOf, withScale, type Decimal } from '../../base/decimal.ts';
import type { Refiner } from '../check-types.ts';
import { fromSortableDate } from '../functions/conversions.ts';
import { generateValue } from '../generate.ts';
import type { Scope } from '../scope.ts';
import { constant, logic, type RunValue, type Typed, type TypedCall } from '../typed.ts';
import { isOrdering, VERDICTS } from '../values/compare.ts';
import { byteComparison, byteTextOf } from './byte-text.ts';

type Compare = Parameters<Refiner>[1];

/** Below this size, two numbers of up to four decimals are never the same double unless they are equal. */
export const LARGE_NUMBER = 1e11;

/** Large numbers that are the same as doubles are told apart by their digits. */
function exactComparison(call: TypedCall): Typed | undefined {
  const operator = call.name === '==' ? '=' : call.name;
  const [left, right] = call.args;
  const isCalculated = (arg: Typed): boolean => !arg.exact && arg.kind !== 'constant' && arg.kind !== 'field';
  if (!isOrdering(operator) || !(left?.exact ?? right?.exact) || call.args.some(isCalculated))
    return undefined;
  const verdict = VERDICTS[operator];
  const digits = (arg: Typed | undefined, value: number): Decimal => arg?.exact?.() ?? decimalOf(value);
  const run = (a: number, b: number): boolean =>
    verdict(
      a !== b || Math.abs(a) < LARGE_NUMBER ? a - b : compareDecimals(digits(left, a), digits(right, b)),
    );
  return { ...call, name: '', run };
}

/** A field of digits is compared with a constant in whole units, with no division and no boxed number. */
function numberComparison(call: TypedCall): Typed | undefined {
  const [left, right] = call.args;
  if (!isOrdering(call.name) || left?.kind !== 'field' || right?.kind !== 'constant') return undefined;
  const { reader, isNull, decimals } = left.field;
  const { units } = reader;
  if (!units || isNull || typeof right.value !== 'number') return undefined;
  const decimal = decimalOf(right.value);
  if (decimal.scale > decimals) return undefined;
  const wanted = Number(withScale(decimal, decimals).units);
  const { locate } = left.area;
  const verdict = VERDICTS[call.name];
  let plain: (() => RunValue) | undefined;
  const run = (): RunValue => {
    const found = units(locate());
    return found === undefined ? (plain ??= generateValue(call))() : verdict(found - wanted);
  };
  return { ...call, name: '', run, args: [], reads: left.area };
}

/** DTOS(date) against a whole date, which is how the query editor writes dates, needs no text. */
function dateComparison({ name, args: [left, right] }: TypedCall, compare: Compare): Typed | undefined {
  const digits = right?.kind === 'constant' ? String(right.value) : '';
  if (!isOrdering(name) || left?.kind !== 'call' || left.name !== 'DTOS' || digits.length !== 8)
    return undefined;
  const date = fromSortableDate(digits);
  return date === BLANK_DATE ? undefined : compare(name, left.args[0]!, constant('D', date));
}

function isCheap(node: Typed): boolean {
  if (node.kind === 'field') return !node.field.kind.isMemo;
  return (
    byteTextOf(node) !== undefined || (node.kind === 'call' && node.name === 'DTOS' && isCheap(node.args[0]!))
  );
}

/** BETWEEN and INLIST over constants become plain comparisons, and so get the other shortcuts. */
function spelledOut({ name, args: [subject, ...values] }: TypedCall, compare: Compare): Typed | undefined {
  if (name !== 'BETWEEN' && name !== 'INLIST') return undefined;
  if (!subject || !isCheap(subject) || values.some((value) => value.kind !== 'constant' || value.nullable))
    return undefined;
  if (name === 'INLIST')
    return logic(
      '.OR.',
      values.map((value) => compare('=', subject, value)),
    );
  return logic('.AND.', [compare('>=', subject, values[0]!), compare('<=', subject, values[1]!)]);
}

export function shortcutsIn(scope: Scope): Refiner {
  return (node, compare) => {
    if (node.kind !== 'call') return node;
    return (
      exactComparison(node) ??
      numberComparison(node) ??
      byteComparison(node, scope) ??
      dateComparison(node, compare) ??
      spelledOut(node, compare) ??
      node
    );
  };
}
