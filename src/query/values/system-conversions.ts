// This file holds the calls of FoxPro's SYS() whose result depends only on their arguments, and not on the
// running program.
import { dayOf, FIRST_DAY, LAST_DAY } from '../../base/calendar.ts';
import { UserError } from '../../base/user-error.ts';
import type { ValueType } from '../../base/value.ts';
import type { Tagged } from '../operands.ts';
import { codePageOf, type Scope } from '../scope.ts';
import { bytesDecoder, encodedWithLoneBytes } from './bytes.ts';
import { dateText, leadingDate } from './dates.ts';

interface SystemConversion {
  readonly usage: string;
  /** The types that the arguments after the number may have, as a pattern of their letters. */
  readonly takes: RegExp;
  readonly run: (scope: Scope, ...args: Tagged[]) => string;
}

const CRC_POLYNOMIAL = 0x1021;

function julianDay({ rules }: Scope, type: ValueType, value: Tagged['value']): number {
  if (type === 'C') return leadingDate(value as string, rules).date;
  return type === 'T' ? dayOf(value as number) : (value as number);
}

function dateOfJulianDay({ rules }: Scope, number: number): string {
  const day = Math.trunc(number);
  if (day === 0 || (day >= FIRST_DAY && day <= LAST_DAY)) return dateText(day, rules);
  throw new UserError(`SYS(10) needs a Julian day from ${FIRST_DAY} to ${LAST_DAY}, and not ${day}.`);
}

/**
 * Replaces each byte of a text through a table, whose first character stands for byte 1. A byte that the
 * table does not reach stays as it is.
 */
function translated(scope: Scope, table: string, text: string): string {
  const page = codePageOf(scope);
  const replacements = encodedWithLoneBytes(table, page);
  const bytes = Buffer.from(encodedWithLoneBytes(text, page).map((byte) => replacements[byte - 1] ?? byte));
  return bytesDecoder(page)(bytes);
}

/** FoxPro's checksum is the 16-bit CRC of the CCITT, started with all bits set. */
function checksum(bytes: Buffer): number {
  let crc = 0xffff;
  for (const byte of bytes) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? CRC_POLYNOMIAL : 0)) & 0xffff;
  }
  return crc;
}

/** The SYS() calls that work outside a program, by their number. */
export const SYSTEM_CONVERSIONS: Readonly<Record<number, SystemConversion>> = {
  10: {
    usage: 'SYS(10, Julian day)',
    takes: /^N$/,
    run: (scope, day) => dateOfJulianDay(scope, day.value as number),
  },
  11: {
    usage: 'SYS(11, date)',
    takes: /^[DTC]$/,
    run: (scope, { type, value }) => String(julianDay(scope, type, value)),
  },
  15: {
    usage: 'SYS(15, replacements, text)',
    takes: /^CC$/,
    run: (scope, table, text) => translated(scope, table.value as string, text.value as string),
  },
  2007: {
    usage: 'SYS(2007, text)',
    takes: /^C$/,
    run: (scope, text) => String(checksum(encodedWithLoneBytes(text.value as string, codePageOf(scope)))),
  },
};

/** Returns the SYS() call that has this number. Throws if it does not work outside a program. */
export function findSystemConversion(number: number): SystemConversion {
  const conversion = SYSTEM_CONVERSIONS[Math.trunc(number)];
  if (conversion) return conversion;
  const known = Object.keys(SYSTEM_CONVERSIONS).join(', ');
  throw new UserError(
    `SYS(${number}) is not supported outside a program. Those that are: ${known}.`,
    'unsupported',
  );
}

/** Runs a SYS() call. Throws if the arguments after its number are of the wrong types. */
export function runSystemConversion(number: number, args: readonly Tagged[], scope: Scope): string {
  const { usage, takes, run } = findSystemConversion(number);
  if (takes.test(args.map(({ type }) => type).join(''))) return run(scope, ...args);
  throw new UserError(`SYS(${number}) does not take these arguments. Write ${usage}.`, 'arguments');
}
