// Each value of a program carries its type, since a variable can hold any.
import { UserError } from '../../base/user-error.ts';
import { TYPE_NAMES } from '../../base/value.ts';
import type { Opaque, Tagged } from '../../query/operands.ts';
import type { Rules } from '../../query/rules.ts';
import { fixedText } from '../../query/values/numbers.ts';
import { pictured } from '../../query/values/picture.ts';

/** A value that is passed by reference and has no place in a table: an array, an object, or code. */
export abstract class Composite implements Opaque {
  readonly type = 'O';
  /** The letter that TYPE() gives for the value. */
  abstract readonly letter: 'A' | 'O' | 'FP' | 'CB';

  get value(): object {
    return this;
  }

  /** The text or the moment that a String or a Date object stands for. Other objects have none. */
  get plain(): Tagged | undefined {
    return undefined;
  }
}

/** Any value of a program. `null` is NULL. */
export type Datum = Tagged | Composite | null;

/** A datum, or a JavaScript value that built-in code gives in place of one. A number is then taken to be exact. */
export type Plain = Datum | string | number | boolean | undefined | void;

/** Holds a variable's value. A variable that is passed by reference shares its box with the parameter. */
export interface Box {
  value: Datum | undefined;
}

/** The logical value .T. */
export const TRUE: Tagged = { type: 'L', value: true };
/** The logical value .F. */
export const FALSE: Tagged = { type: 'L', value: false };

/** The old programs print a number's whole part in this many columns. */
const WHOLE_COLUMNS = 10;

/** Makes a number that is printed with so many decimals, or with undefined by SET DECIMALS. */
export function numberDatum(value: number, decimals: number | undefined): Tagged {
  return { type: 'N', value, decimals, columns: undefined, exact: undefined };
}

/** Converts a JavaScript value to a datum. Undefined becomes NULL. */
export function datumOf(plain: Plain): Datum {
  if (typeof plain === 'boolean') return plain ? TRUE : FALSE;
  if (typeof plain === 'string') return { type: 'C', value: plain };
  if (typeof plain === 'number') return numberDatum(plain, Number.isInteger(plain) ? 0 : undefined);
  return plain ?? null;
}

/** Gives the text or the moment that a String or a Date object stands for, and any other value as it is. */
export function unwrapped(datum: Datum): Datum {
  return datum?.type === 'O' ? (datum.plain ?? datum) : datum;
}

/** Names a value's type in words, for an error. */
export function kindOf(datum: Datum): string {
  if (datum === null) return 'NULL';
  if (datum.type !== 'O') return TYPE_NAMES[datum.type];
  return { A: 'an array', O: 'an object', FP: 'a function', CB: 'a code block' }[datum.letter];
}

/** Makes the error for a value that is missing or of the wrong type. */
export function needs(wanted: string, datum: Datum | undefined): UserError {
  const found = datum === undefined ? 'nothing is given' : `this is ${kindOf(datum)}`;
  return new UserError(`${wanted} is needed here, but ${found}.`, 'valueType');
}

/** Gives a value's text, or throws if it is of another type. */
export function asText(datum: Datum | undefined): string {
  if (datum?.type === 'C') return datum.value as string;
  if (datum?.type === 'O' && datum.plain) return asText(datum.plain);
  throw needs('Text', datum);
}

/** Gives a value's number, or throws if it is of another type. */
export function asNumber(datum: Datum | undefined): number {
  if (datum?.type === 'N') return datum.value as number;
  throw needs('A number', datum);
}

/** Gives a value's number without its decimals, or throws if it is of another type. */
export function asWhole(datum: Datum | undefined): number {
  return Math.trunc(asNumber(datum));
}

/** Gives a logical value, or throws if it is of another type. NULL counts as false. */
export function isTrue(datum: Datum | undefined): boolean {
  if (datum?.type === 'L') return datum.value as boolean;
  if (datum === null) return false;
  throw needs('True or false', datum);
}

/** Gives a value that a field could hold, or throws for NULL, an array, an object or code. */
export function asTagged(datum: Datum | undefined): Tagged {
  if (datum && datum.type !== 'O') return datum;
  if (datum?.plain) return datum.plain;
  throw needs('Text, a number, a date, or true or false', datum);
}

/** Gives the number of decimals that a number is printed with. */
export function decimalsOf({ decimals }: Tagged, rules: Rules): number {
  return Math.min(18, decimals ?? rules.decimals);
}

/** Gives the number of columns that a number is printed in. */
export function columnsFor(number: Tagged, rules: Rules): number {
  const decimals = decimalsOf(number, rules);
  return number.columns ?? WHOLE_COLUMNS + (decimals > 0 ? decimals + 1 : 0);
}

/** Gives a value's text as ? prints it. A number takes the width of its field, or else ten columns before the point. */
export function printedText(datum: Datum, rules: Rules): string {
  if (datum === null) return '.NULL.';
  if (datum.type === 'O' && datum.plain) return printedText(datum.plain, rules);
  if (datum.type === 'O') return { A: 'Array', O: 'Object', FP: 'Function', CB: 'Code block' }[datum.letter];
  if (datum.type !== 'N') return pictured(datum, '', rules);
  const digits = fixedText(datum.exact ?? (datum.value as number), decimalsOf(datum, rules));
  return digits.replace('.', rules.point).padStart(columnsFor(datum, rules));
}

/** Gives a value's text with no padding, as a form shows it or joins it to text. */
export function plainText(datum: Datum, rules: Rules): string {
  if (datum === null) return '';
  return datum.type === 'O' ? printedText(datum, rules) : pictured(datum, '', rules);
}
