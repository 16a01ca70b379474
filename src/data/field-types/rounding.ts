// What all the types of number share when they are written.
import { compareDecimals, decimalOf, DOUBLE_DIGITS, withScale, type Decimal } from '../../base/decimal.ts';
import { UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import type { Writing } from '../field.ts';

/** The number with exactly `scale` decimals. Halves go away from zero, and a double's noise is no decimal. */
export function scaled(value: number | Decimal, scale: number, { onRounded }: Writing): Decimal {
  const given = typeof value === 'number' ? decimalOf(value) : value;
  if (given.scale <= scale) return withScale(given, scale);
  const exact = typeof value === 'number' ? decimalOf(Number(value.toPrecision(DOUBLE_DIGITS))) : value;
  const result = withScale(exact, scale);
  if (compareDecimals(result, exact) !== 0) onRounded();
  return result;
}

export function tooLarge(number: string, room: string): UserError {
  return new UserError(
    `${excerpt(number)} does not fit: the field holds ${room}. Give a smaller number, or widen the field.`,
  );
}
