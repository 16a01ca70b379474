// This file encodes the numbers of an MDX, which are decimal digits. dBASE writes a number's own digits. TDbf writes
// those of the nearest double, so 859.05 becomes 859.0499999999999, and it finds a key only by those. The difference is
// called the binary error here.
import { decimalOf, DOUBLE_DIGITS, tidied } from '../../base/decimal.ts';
import { UserError } from '../../base/user-error.ts';
import {
  complement,
  exactOf,
  numberOf,
  type KeyEncoding,
  type KeyFacts,
  type KeyValue,
} from './key-encodings.ts';

/** A key is an exponent, a byte with the sign and the count of digits, and the digits. */
const BCD = { size: 12, digits: 20, exponentBase: 0x34, negative: 0x80 };
const TDBF = { longBits: 64, longDigits: 21, printedDigits: 17, decimals: 15, digits: 16, widestInteger: 18 };

/** The number is 0.`digits` times ten to the `exponent`. The digits do not end in a zero, so zero has none. */
interface Digits {
  readonly isNegative: boolean;
  readonly exponent: number;
  readonly digits: string;
  /** The key is to state this many digits, if that is more than it has. */
  readonly count?: number;
}

function digitsFrom(isNegative: boolean, exponent: number, padded: string): Digits {
  const digits = padded.replace(/0+$/, '');
  return digits === '' ? { isNegative: false, exponent: 0, digits } : { isNegative, exponent, digits };
}

function exactDigits(value: KeyValue): Digits {
  const { units, scale } = tidied(exactOf(value));
  const digits = String(units < 0n ? -units : units);
  return digitsFrom(units < 0n, digits.length - scale, digits.slice(0, BCD.digits));
}

/** TDbf reads a field into the processor's long format first, so its double has been rounded twice. */
function doubleOf({ isNegative, exponent, digits }: Digits): number {
  if (digits === '') return 0;
  const power = exponent - digits.length;
  const [above, below] = [power, -power].map((zeros) => 10n ** BigInt(Math.max(0, zeros))) as [
    bigint,
    bigint,
  ];
  const spare = 2 * TDBF.longBits + 4 * Math.max(0, -power);
  const scaled = ((BigInt(digits) * above) << BigInt(spare)) / below;
  const dropped = scaled.toString(2).length - TDBF.longBits;
  const long = ((scaled >> BigInt(dropped - 1)) + 1n) >> 1n;
  return Number(isNegative ? -long : long) * 2 ** (dropped - spare);
}

function rounded({ isNegative, exponent, digits }: Digits, count: number, half = '5'): Digits {
  if (digits.length <= count) return { isNegative, exponent, digits };
  if (count < 0) return digitsFrom(false, 0, '');
  const kept = String(BigInt(digits.slice(0, count)) + BigInt(digits.slice(count) >= half));
  return digitsFrom(isNegative, exponent + kept.length - count, kept);
}

/**
 * TDbf prints the double, rounds that to 15 decimals, and cuts it off after 16 digits. In printing, Free Pascal
 * rounds up from a little below a half.
 */
function tdbfDigits(double: number): Digits {
  const [mantissa, power] = Math.abs(double)
    .toExponential(TDBF.longDigits - 1)
    .split('e') as [string, string];
  const long = digitsFrom(double < 0, Number(power) + 1, mantissa.replace('.', ''));
  const printed = rounded(long, TDBF.printedDigits, '498');
  const { isNegative, exponent, digits } = rounded(printed, printed.exponent + TDBF.decimals);
  const kept = digits.slice(0, TDBF.digits);
  return { ...digitsFrom(isNegative, exponent, kept), count: kept.length };
}

/**
 * Rounds off the last of 16 digits if it is binary error: the field has no room for it, or TDbf writes the shorter
 * number so.
 */
function withoutBinaryError(number: Digits, decimals: number): Digits {
  if (number.digits.length !== TDBF.digits) return number;
  const short = rounded(number, DOUBLE_DIGITS);
  const isBinaryError =
    TDBF.digits - number.exponent > decimals || withBinaryError(short).digits === number.digits;
  return isBinaryError ? short : number;
}

function withBinaryError(number: Digits): Digits {
  const isShort = number.digits.length <= DOUBLE_DIGITS;
  return isShort ? tdbfDigits(doubleOf(number)) : number;
}

function readStored(stored: string): Digits {
  const bytes = Buffer.from(stored, 'latin1');
  const digits = bytes.toString('hex', 2).slice(0, (bytes[1]! >> 2) & 0x1f);
  return digitsFrom(bytes[1]! >= BCD.negative, bytes[0]! - BCD.exponentBase, digits);
}

function packed(digits: string): string {
  return Buffer.from(digits.padEnd(BCD.digits, '0'), 'hex').toString('latin1');
}

/** Gives the bytes that the file holds for a number. TDbf counts the digits in whole bytes. */
function storedBytes(
  { isNegative, exponent, digits, count = digits.length }: Digits,
  isTdbf: boolean,
): string {
  const signAndCount = ((count + (isTdbf ? count % 2 : 0)) << 2) | 1 | (isNegative ? BCD.negative : 0);
  return String.fromCharCode(BCD.exponentBase + exponent, signAndCount) + packed(digits);
}

/**
 * Gives bytes that sort as the number does: a sign, then the exponent and the digits, which are complemented for a
 * negative number. TDbf orders zero by its exponent like any other number, which puts it between 0.09 and 0.1.
 */
function sortableBytes({ isNegative, exponent, digits }: Digits, isTdbf: boolean): string {
  if (digits === '' && !isTdbf) return '\x01'.padEnd(BCD.size, '\0');
  const stored = BCD.exponentBase + exponent;
  if (stored < 0 || stored > 0xff)
    throw new UserError('The number is too large or too small for this index.', 'overflow');
  const size = String.fromCharCode(stored) + packed(digits);
  return isNegative ? `\0${complement(size)}` : `\x02${size}`;
}

function readSortable(sortable: string): Digits {
  const isNegative = sortable[0] === '\0';
  const size = Buffer.from(isNegative ? complement(sortable.slice(1)) : sortable.slice(1), 'latin1');
  return digitsFrom(isNegative, size[0]! - BCD.exponentBase, size.toString('hex', 1));
}

/**
 * Gives the encoding of an MDX's numbers, in TDbf's way if `isTdbf`. A field's key is held without its binary error, so
 * it is found whichever program wrote it, and gets the error as it is stored. The key of a calculation keeps its error,
 * since that comes from the operands and cannot be had from the result.
 */
export function bcdNumbers({ field }: KeyFacts, isTdbf: boolean): KeyEncoding {
  const isInteger = field?.decimals === 0 && field.length <= TDBF.widestInteger;
  const hasBinaryError = isTdbf && !isInteger;
  const held = (number: Digits): string =>
    sortableBytes(field && !isInteger ? withoutBinaryError(number, field.decimals) : number, isTdbf);
  const digitsOf = (value: KeyValue): Digits => {
    if (!field) return isTdbf ? tdbfDigits(numberOf(value)) : exactDigits(value);
    const exact = exactDigits(typeof value === 'number' ? decimalOf(value) : value);
    return hasBinaryError && exact.digits.length > DOUBLE_DIGITS ? tdbfDigits(doubleOf(exact)) : exact;
  };
  return {
    length: BCD.size,
    filler: 0,
    keyType: 'N',
    key: (value) => held(digitsOf(value)),
    transform: {
      sortable: (stored) => held(readStored(stored)),
      stored(sortable) {
        const number = readSortable(sortable);
        return storedBytes(field && hasBinaryError ? withBinaryError(number) : number, isTdbf);
      },
    },
  };
}
