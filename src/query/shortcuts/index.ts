// A shortcut is an optimisation. Each takes a checked call and returns a faster or more exact one of the same
// meaning, or undefined if it does not apply.
import { BLANK_DATE } from '../../base/calendar.ts';
import { compareDecimals, decimalOf, LARGE_NUMBER, withScale, type Decimal } from '../../base/decimal.ts';
import type { Refiner } from '../check-types.ts';
import { fromSortableDate } from '../functions/conversions.ts';
import { generateValue } from '../generate.ts';
import type { Scope } from '../scope.ts';
import { constant, logic, type RunValue, type Typed, type TypedCall, type TypedField } from '../typed.ts';
import { isOrdering, ORDER_TESTS } from '../values/compare.ts';
import { byteComparison, byteTextOf } from './byte-text.ts';
import { spanCall } from './span-text.ts';

type Compare = Parameters<Refiner>[1];

/** Compares large numbers by their digits when they are equal as doubles. */
function exactComparison(call: TypedCall): Typed | undefined {
  const operator = call.name === '==' ? '=' : call.name;
  const [left, right] = call.args;
  const isCalculated = (arg: Typed): boolean => !arg.exact && arg.kind !== 'constant' && arg.kind !== 'field';
  if (!isOrdering(operator) || !(left?.exact ?? right?.exact) || call.args.some(isCalculated))
    return undefined;
  const passes = ORDER_TESTS[operator];
  const digits = (arg: Typed | undefined, value: number): Decimal => arg?.exact?.() ?? decimalOf(value);
  const run = (a: number, b: number): boolean =>
    passes(
      a !== b || Math.abs(a) < LARGE_NUMBER ? a - b : compareDecimals(digits(left, a), digits(right, b)),
    );
  return { ...call, name: '', run, original: call };
}

/** A comparison of a numeric field with a constant, which is `wanted` in units of the field's last decimal. */
export interface UnitsComparison {
  readonly subject: TypedField;
  readonly wanted: number;
  /** This is given the field's units less the constant's. */
  readonly passes: (order: number) => boolean;
}

/** Describes a call that compares a numeric field with a constant, or gives undefined for any other call. */
export function unitsComparison({ name, args: [subject, other] }: TypedCall): UnitsComparison | undefined {
  if (!isOrdering(name) || subject?.kind !== 'field' || other?.kind !== 'constant') return undefined;
  const { reader, isNull, decimals } = subject.field;
  if (!reader.units || isNull || typeof other.value !== 'number' || other.exact) return undefined;
  const decimal = decimalOf(other.value);
  if (decimal.scale > decimals) return undefined;
  return { subject, wanted: Number(withScale(decimal, decimals).units), passes: ORDER_TESTS[name] };
}

/** Compares a numeric field with a constant in whole units, which needs no division and no boxed number. */
function numberComparison(call: TypedCall): Typed | undefined {
  const comparison = unitsComparison(call);
  if (!comparison) return undefined;
  const { subject, wanted, passes } = comparison;
  const [units, { locate }] = [subject.field.reader.units!, subject.area];
  let plain: (() => RunValue) | undefined;
  const run = (): RunValue => {
    const found = units(locate());
    return found === undefined ? (plain ??= generateValue(call))() : passes(found - wanted);
  };
  return { ...call, name: '', run, args: [], reads: subject.area, original: call };
}

/** Compares DTOS(date) with a whole date without making text. The query editor writes dates in that way. */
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

/**
 * Rewrites BETWEEN and INLIST over constants as plain comparisons, so that the other shortcuts apply to them.
 */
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

/** Returns the function with which the type checker applies the shortcuts to each node. */
export function shortcutsIn(scope: Scope): Refiner {
  return (node, compare) => {
    if (node.kind !== 'call') return node;
    return (
      exactComparison(node) ??
      numberComparison(node) ??
      byteComparison(node, scope) ??
      dateComparison(node, compare) ??
      spelledOut(node, compare) ??
      spanCall(node, scope) ??
      node
    );
  };
}
