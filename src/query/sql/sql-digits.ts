// Keeps every digit of wide numbers, such as currency, through sums, products and choices in SQL.
import {
  addDecimals,
  decimalNumber,
  decimalOf,
  LARGE_NUMBER,
  negated,
  withoutNoise,
  type Decimal,
} from '../../base/decimal.ts';
import { generateValue } from '../generate.ts';
import { constant, type RunValue, type Typed } from '../typed.ts';

const OPERATIONS: Readonly<Record<string, (a: Decimal, b: Decimal) => Decimal>> = {
  '+': addDecimals,
  '-': (a, b) => addDecimals(a, negated(b)),
  '*': (a, b) => ({ units: a.units * b.units, scale: a.scale + b.scale }),
};

/** Code is generated for a node only if its value is ever wanted in this way. */
function readerOf(node: Typed): () => RunValue {
  let read: (() => RunValue) | undefined;
  return () => (read ??= generateValue(node))();
}

function digitsOf(node: Typed): () => Decimal {
  const read = readerOf(node);
  return node.exact ?? (() => decimalOf(withoutNoise(read() as number)));
}

/** Makes a checked sum, difference or product exact if an operand is wide. One with a quotient in it stays as it is. */
export function withAllDigits(result: Typed, operator: string, left: Typed, right: Typed): Typed {
  const operation = OPERATIONS[operator];
  const areDecimals = [left, right].every(({ type, decimals }) => type === 'N' && decimals !== undefined);
  if (!operation || !areDecimals || !(left.exact ?? right.exact)) return result;
  const [a, b] = [digitsOf(left), digitsOf(right)];
  const exact = (): Decimal => operation(a(), b());
  if (result.kind === 'constant' && result.value !== null) {
    const digits = exact();
    return constant('N', decimalNumber(digits), { decimals: result.decimals, exact: () => digits });
  }
  if (result.kind !== 'call') return result;
  const plain = result.run as (x: number, y: number) => number;
  const run = (x: number, y: number): number =>
    Math.abs(x) < LARGE_NUMBER && Math.abs(y) < LARGE_NUMBER ? plain(x, y) : decimalNumber(exact());
  return { ...result, name: '', run, args: [left, right], exact };
}

/**
 * Gives the digits of whichever result is chosen, or undefined if none is wide. That is the one at the place of the first
 * test whose value `passes`, and else the last.
 */
export function chosenDigits(
  tests: readonly Typed[],
  passes: (value: RunValue) => boolean,
  results: readonly Typed[],
): Typed['exact'] {
  if (!results.some(({ exact }) => exact)) return undefined;
  const [readers, digits] = [tests.map(readerOf), results.map(digitsOf)];
  return () => digits.at(readers.findIndex((read) => passes(read())))!();
}
