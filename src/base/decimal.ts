// This file does exact decimal arithmetic, for the places where a double's 15 digits are too few.

/** Holds the exact number `units / 10 ** scale`. The scale is never negative. */
export interface Decimal {
  readonly units: bigint;
  readonly scale: number;
}

/** Every decimal of this many digits is unchanged by conversion to a double and back. */
export const DOUBLE_DIGITS = 15;

/** Below this size, two numbers of up to four decimals are never the same double unless they are equal. */
export const LARGE_NUMBER = 1e11;

/** Lists 10 to the powers 0 to 22, which are all the powers of ten that a double holds exactly. */
export const POWERS_OF_TEN: readonly number[] = Array.from({ length: 23 }, (_, power) =>
  Number(`1e${power}`),
);

const DECIMAL_TEXT = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i;

/** Reads a number such as -1.50 or 2e3, keeping its trailing zeros. Gives undefined for any other text. */
export function parseDecimal(text: string): Decimal | undefined {
  const [, sign, whole = '', fraction = '', exponent = '0'] = DECIMAL_TEXT.exec(text) ?? [];
  if (whole === '' && fraction === '') return undefined;
  const units = BigInt(whole + fraction) * (sign === '-' ? -1n : 1n);
  const scale = fraction.length - Number(exponent);
  return scale < 0 ? { units: units * 10n ** BigInt(-scale), scale: 0 } : { units, scale };
}

/** Gives the shortest decimal that reads back as `value`, which must be finite. */
export function decimalOf(value: number): Decimal {
  // Most values are amounts with a few decimals, which need no text to be found.
  for (let scale = 0; scale <= 4 && Math.abs(value) < LARGE_NUMBER; scale++) {
    const units = Math.round(value * POWERS_OF_TEN[scale]!);
    if (units / POWERS_OF_TEN[scale]! === value) return { units: BigInt(units), scale };
  }
  return parseDecimal(String(value)) ?? { units: 0n, scale: 0 };
}

/** Divides whole numbers, rounding halves away from zero. */
function roundedQuotient(dividend: bigint, divisor: bigint): bigint {
  return (2n * dividend + (dividend < 0n ? -divisor : divisor)) / (2n * divisor);
}

/** Gives the number with exactly `wanted` decimals, rounding halves away from zero. */
export function withScale({ units, scale }: Decimal, wanted: number): Decimal {
  const factor = 10n ** BigInt(Math.abs(wanted - scale));
  return { units: wanted >= scale ? units * factor : roundedQuotient(units, factor), scale: wanted };
}

/** Drops trailing zeros from the fraction, down to `least` decimals, or adds them up to it. */
export function tidied(decimal: Decimal, least = 0): Decimal {
  let { units, scale } = decimal;
  for (; scale > least && units % 10n === 0n; scale--) units /= 10n;
  return scale < least ? withScale(decimal, least) : { units, scale };
}

/** Gives the exact sum, with as many decimals as the operand that has more. */
export function addDecimals(a: Decimal, b: Decimal): Decimal {
  const scale = Math.max(a.scale, b.scale);
  return { units: withScale(a, scale).units + withScale(b, scale).units, scale };
}

/** Gives the number with the opposite sign. */
export function negated({ units, scale }: Decimal): Decimal {
  return { units: -units, scale };
}

/** Gives -1, 0 or 1 as `a` is less than, equal to or greater than `b`. */
export function compareDecimals(a: Decimal, b: Decimal): number {
  return Math.sign(Number(addDecimals(a, negated(b)).units));
}

/** Writes a decimal in plain digits, never with an exponent. */
export function decimalText({ units, scale }: Decimal): string {
  const digits = String(units < 0n ? -units : units).padStart(scale + 1, '0');
  const text = scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
  return units < 0n ? `-${text}` : text;
}

/** Gives the double that is nearest to a decimal. */
export function decimalNumber(decimal: Decimal): number {
  return Number(decimalText(decimal));
}

/** Writes a double in plain digits, with at least `least` decimals and with none of its own cut off. */
export function numberText(value: number, least: number): string {
  if (Math.abs(value) < 1e9 && least <= 6) {
    const unit = POWERS_OF_TEN[least]!;
    const size = Math.abs(value);
    const units = Math.round(size * unit);
    if (units / unit === size) {
      const whole = Math.floor(size);
      const decimals = least > 0 ? `.${String(units - whole * unit).padStart(least, '0')}` : '';
      return `${value < 0 ? '-' : ''}${whole}${decimals}`;
    }
  }
  return decimalText(tidied(decimalOf(value), least));
}

/** Rounds a calculated number to fifteen digits, since the digits after those are rounding noise. */
export function withoutNoise(value: number): number {
  return Number.isInteger(value) ? value : Number(value.toPrecision(DOUBLE_DIGITS));
}
