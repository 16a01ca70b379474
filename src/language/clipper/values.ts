// In Clipper a number carries the width that it is printed in, and NIL takes the place of NULL.
import type { Tagged } from '../../query/operands.ts';
import type { Rules } from '../../query/rules.ts';
import { fixedText } from '../../query/values/numbers.ts';
import { parsePicture, pictured } from '../../query/values/picture.ts';
import { asText, asWhole, datumOf, decimalsOf, type Datum, type Plain } from '../values/datum.ts';
import { List } from '../values/list.ts';

/** An argument of a built-in function. It is undefined if it is NIL or left out. */
export type Argument = NonNullable<Datum> | undefined;

/** Makes a number. Without `columns` it is printed with ten before the point, or twenty if it needs more. */
export function sized(value: number, decimals: number, columns?: number): Tagged {
  return { type: 'N', value, decimals, columns, exact: undefined };
}

/** Gives the number of columns that a number is printed in. */
export function widthOfNumber(number: Tagged, rules: Rules): number {
  const [value, decimals] = [number.value as number, decimalsOf(number, rules)];
  return number.columns ?? (value >= 1e10 || value <= -1e9 ? 20 : 10) + (decimals > 0 ? decimals + 1 : 0);
}

/** Writes a number as STR does. One that does not fit becomes asterisks. */
export function numberText(number: Tagged, rules: Rules, width?: number, decimals?: number): string {
  const columns = width ?? widthOfNumber(number, rules);
  const places = decimals ?? (width === undefined ? decimalsOf(number, rules) : 0);
  const text = Number.isFinite(number.value)
    ? fixedText(number.exact ?? (number.value as number), places)
    : undefined;
  return text && text.length <= columns ? text.padStart(columns) : '*'.repeat(columns);
}

/** Gives the letter that VALTYPE gives. */
export function letterOf(value: Datum | undefined): string {
  if (!value) return 'U';
  return value.type !== 'O'
    ? value.type
    : value.letter === 'CB' || value.letter === 'FP'
      ? 'B'
      : value.letter;
}

/** Gives a value's text as ? prints it. An array, an object or a block prints as nothing. */
export function valueText(value: Datum | undefined, rules: Rules): string {
  if (!value) return 'NIL';
  if (value.type === 'O') return '';
  return value.type === 'N' ? numberText(value, rules) : pictured(value, '', rules);
}

/** Formats a value by a picture. A number whose picture has no template keeps its own width. */
export function transformed(value: Datum | undefined, picture: string, rules: Rules): string {
  if (!value || value.type === 'O') return '';
  const { functions, template } = parsePicture(picture);
  if (value.type === 'L') return pictured(value, functions.includes('Y') ? 'Y' : template || 'L', rules);
  if (value.type !== 'N') return pictured(value, picture, rules);
  const decimals = decimalsOf(value, rules);
  const fraction = decimals > 0 ? `.${'9'.repeat(decimals)}` : '';
  const places =
    template || '9'.repeat(Math.max(1, widthOfNumber(value, rules) - fraction.length)) + fraction;
  const text = pictured(value, `@${functions.replace(/[)]/, '(')} ${places.replaceAll('$', '*')}`, rules);
  if (functions.includes(')')) return text.replace(/^\(( +)/, '$1(');
  const isFilled = places.includes('$') && /\d/.test(text);
  return isFilled ? text.replace(/\*/g, (star, at: number) => (places[at] === '*' ? star : '$')) : text;
}

/** Gives a whole number, or `otherwise` for an argument of any other type. */
export function wholeOr<T>(value: Datum | undefined, otherwise: T): number | T {
  return value?.type === 'N' ? asWhole(value) : otherwise;
}

/** Gives text, or `otherwise` for an argument of any other type. */
export function textOr<T>(value: Datum | undefined, otherwise: T): string | T {
  return value?.type === 'C' ? asText(value) : otherwise;
}

/** Makes an array of these values. */
export function listOf(values: readonly Plain[]): List {
  return new List(values.map(datumOf));
}

/** Gives the elements of an array, or none for a value of any other type. */
export function itemsOf(value: Datum | undefined): Datum[] {
  return value instanceof List ? value.items : [];
}
