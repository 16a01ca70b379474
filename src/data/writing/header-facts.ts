// This file encodes the parts of a header that change with the records, which are the count, the date and the
// auto-increment counters.
import { calendarDate, dayOf, now } from '../../base/calendar.ts';
import { UserError } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import type { Header } from '../header.ts';

/** Holds bytes to write into a header, with their offset. */
export interface HeaderPart {
  readonly position: number;
  readonly bytes: Buffer;
}

/** Encodes a record count for the header, or throws if the dialect cannot hold so many. */
export function countPart({ dialect }: Header, count: number): HeaderPart {
  const { at, size } = dialect.layout.count;
  const most = 2 ** (8 * size) - 1;
  if (count > most) throw new UserError(`A ${dialect.name} table holds at most ${grouped(most)} records.`);
  const bytes = Buffer.alloc(size);
  bytes.writeUIntLE(count, 0, size);
  return { position: at, bytes };
}

/**
 * Encodes today as the date of the last update. The year counts from 1900, but dBASE II and Visual FoxPro keep only its
 * last two digits.
 */
export function datePart({ dialect }: Header): HeaderPart {
  const { name, updatedAt } = dialect.layout;
  const { year, month, day } = calendarDate(dayOf(now()));
  const position = Math.min(...Object.values(updatedAt));
  const bytes = Buffer.alloc(3);
  bytes[updatedAt.year - position] = dialect.isVisualFoxPro || name === 'dBASE II' ? year % 100 : year - 1900;
  bytes[updatedAt.month - position] = month;
  bytes[updatedAt.day - position] = day;
  return { position, bytes };
}

/** Reads an auto-increment counter from its four or eight bytes. */
export function counterIn(bytes: Buffer): bigint {
  return bytes.length === 8 ? bytes.readBigInt64LE() : BigInt(bytes.readInt32LE());
}

/** Encodes an auto-increment counter. In four bytes, a value that is too large wraps round. */
export function counterBytes(value: bigint, size: number): Buffer {
  const bytes = Buffer.alloc(8);
  bytes.writeBigInt64LE(value);
  return bytes.subarray(0, size);
}
