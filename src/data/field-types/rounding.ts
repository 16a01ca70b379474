// This file holds the rounding and the error message that the writers of all numeric types share.
import { compareDecimals, decimalOf, DOUBLE_DIGITS, withScale, type Decimal } from '../../base/decimal.ts';
import { UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import type { Writing } from '../field.ts';

/**
 * Rounds a number to exactly `scale` decimals, with halves away from zero, and calls `onRounded` if that changes it. A
 * double's digits past the fifteenth are rounding error, so dropping them is no change.
 */
export function scaled(value: number | Decimal, scale: number, { onRounded }: Writing): Decimal {
  const given = typeof value === 'number' ? decimalOf(value) : value;
  if (given.scale <= scale) return withScale(given, scale);
  const exact = typeof value === 'number' ? decimalOf(Number(value.toPrecision(DOUBLE_DIGITS))) : value;
  const result = withScale(exact, scale);
  if (compareDecimals(result, exact) !== 0) onRounded();
  return result;
}

/** Makes the error for a number that does not fit its field. `room` says what the field holds. */
export function tooLarge(number: string, room: string): UserError {
  return new UserError(
    `${excerpt(number)} does not fit: the field holds ${room}. Give a smaller number, or widen the field.`,
    'overflow',
  );
}
