// The values of a program. Each carries its type, since a variable can hold any.
import { UserError } from '../../base/user-error.ts';
import { TYPE_NAMES } from '../../base/value.ts';
import type { Opaque, Tagged } from '../../query/operands.ts';
import type { Rules } from '../../query/rules.ts';
import { fixedText } from '../../query/values/numbers.ts';
import { pictured } from '../../query/values/picture.ts';

/** An array, an object, or code. */
export abstract class Thing implements Opaque {
  readonly type = 'O';
  /** What TYPE() gives. */
  abstract readonly letter: 'A' | 'O' | 'FP' | 'CB';

  get value(): object {
    return this;
  }
}

export type Datum = Tagged | Thing | null;

/** What built-in functions may give in place of a datum. A number is then taken to be exact. */
export type Plain = Datum | string | number | boolean | undefined | void;

/** Where a variable keeps its value. Passing by reference shares one. */
export interface Box {
  value: Datum | undefined;
}

export const TRUE: Tagged = { type: 'L', value: true };
export const FALSE: Tagged = { type: 'L', value: false };

/** The columns that the old programs give to a number's whole part. */
const WHOLE_COLUMNS = 10;

export function numberDatum(value: number, decimals: number | undefined): Tagged {
  return { type: 'N', value, decimals, columns: undefined, exact: undefined };
}

export function datumOf(plain: Plain): Datum {
  if (typeof plain === 'boolean') return plain ? TRUE : FALSE;
  if (typeof plain === 'string') return { type: 'C', value: plain };
  if (typeof plain === 'number') return numberDatum(plain, Number.isInteger(plain) ? 0 : undefined);
  return plain ?? null;
}

export function kindOf(datum: Datum): string {
  if (datum === null) return 'NULL';
  if (datum.type !== 'O') return TYPE_NAMES[datum.type];
  return { A: 'an array', O: 'an object', FP: 'a function', CB: 'a code block' }[datum.letter];
}

export function needs(wanted: string, datum: Datum | undefined): UserError {
  const found = datum === undefined ? 'nothing is given' : `this is ${kindOf(datum)}`;
  return new UserError(`${wanted} is needed here, but ${found}.`);
}

export function asText(datum: Datum | undefined): string {
  if (datum?.type === 'C') return datum.value as string;
  throw needs('Text', datum);
}

export function asNumber(datum: Datum | undefined): number {
  if (datum?.type === 'N') return datum.value as number;
  throw needs('A number', datum);
}

export function asWhole(datum: Datum | undefined): number {
  return Math.trunc(asNumber(datum));
}

/** NULL counts as false. */
export function isTrue(datum: Datum | undefined): boolean {
  if (datum?.type === 'L') return datum.value as boolean;
  if (datum === null) return false;
  throw needs('True or false', datum);
}

export function asTagged(datum: Datum | undefined): Tagged {
  if (datum && datum.type !== 'O') return datum;
  throw needs('Text, a number, a date, or true or false', datum);
}

export function decimalsOf({ decimals }: Tagged, rules: Rules): number {
  return Math.min(18, decimals ?? rules.decimals);
}

export function columnsFor(number: Tagged, rules: Rules): number {
  const decimals = decimalsOf(number, rules);
  return number.columns ?? WHOLE_COLUMNS + (decimals > 0 ? decimals + 1 : 0);
}

/** As ? prints it. A number takes the width of its field, or else ten columns before the point. */
export function printedText(datum: Datum, rules: Rules): string {
  if (datum === null) return '.NULL.';
  if (datum.type === 'O') return { A: 'Array', O: 'Object', FP: 'Function', CB: 'Code block' }[datum.letter];
  if (datum.type !== 'N') return pictured(datum, '', rules);
  const digits = fixedText(datum.exact ?? (datum.value as number), decimalsOf(datum, rules));
  return digits.replace('.', rules.point).padStart(columnsFor(datum, rules));
}

/** With no padding, as a form shows a value or joins it to text. */
export function plainText(datum: Datum, rules: Rules): string {
  if (datum === null) return '';
  return datum.type === 'O' ? printedText(datum, rules) : pictured(datum, '', rules);
}
